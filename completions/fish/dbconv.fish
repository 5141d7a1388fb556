# Made from the tool's option table by `make generate`.
function __dbconv_fields
    set -l words (commandline -op)
    for word in (commandline -ob | string replace -r '^~/' $HOME/)
        test -f $word; and $words[1] --list-fields $word 2>/dev/null
    end
end

complete -c dbconv -l list -d 'List the sheets, members or tables of FILE, as a table'
complete -c dbconv -l all -d 'Convert every table of a folder, FoxPro container, workbook, database or archive'
complete -c dbconv -l quiet -d 'With --all, report on the tables only if one of them fails'
complete -c dbconv -l title -x -d 'Name the sheet or table that is written'
complete -c dbconv -l expand -d 'Only write the bytes that are inside a gzip, zstd or DATASUS file'
complete -c dbconv -l compress -x -a 'gzip zstd' -d 'Only compress the bytes of the input'
complete -c dbconv -l crs -x -d 'Only print the .prj text of an EPSG code, or that of the registered system that a text describes'
complete -c dbconv -l to-crs -x -d 'Only transform pairs of binary doubles from the system of --crs into SYSTEM, for dbgeom'
complete -c dbconv -s o -l output -r -F -d 'Write to FILE, which appears only when it is whole'
complete -c dbconv -l to -x -a 'dbf tsv csv excel-csv jsonl json table record markdown html sql postgres mysql shp pnt arc pol mmm geojson svg gpkg zip xlsx parquet sqlite' -d 'Write FORMAT, whatever the output is called'
complete -c dbconv -l out-delimiter -x -d 'Write CSV with CHAR, or tab, between its cells'
complete -c dbconv -l classic -d 'Write dBASE III, with unique names of ten bytes'
complete -c dbconv -l no-create -d 'Leave CREATE TABLE out of a SQL script'
complete -c dbconv -l truncate -d 'Cut, round or blank a value that does not fit, where that is otherwise an error'
complete -c dbconv -l encoding -x -a 'utf-8 cp1252 cp1250 cp1251 cp1253 cp1254 cp1255 cp1256 cp1257 cp1258 cp874 cp437 cp850 cp720 cp737 cp775 cp852 cp855 cp857 cp858 cp860 cp861 cp862 cp863 cp864 cp865 cp866 cp869 cp620 cp895 macintosh mac-cyrillic mac-centraleurope mac-greek koi8-r koi8-u iso-8859-1 iso-8859-2 iso-8859-3 iso-8859-4 iso-8859-5 iso-8859-6 iso-8859-7 iso-8859-8 iso-8859-9 iso-8859-10 iso-8859-13 iso-8859-14 iso-8859-15 iso-8859-16 cp932 cp936 cp949 cp950 euc-jp gb18030' -d 'Read text as NAME, such as cp850 or utf-8, whatever the input says'
complete -c dbconv -l no-memo -d 'Go on without a missing memo file'
complete -c dbconv -l recount -d 'Read the records that a table holds past the count in its header, up to its end mark'
complete -c dbconv -l strict -d 'Fail on a cell that is not valid for its type or encoding'
complete -c dbconv -l sheet -x -d 'Read this table of a workbook, archive or database, by its name or its number from 1'
complete -c dbconv -l member -x -d 'The same as --sheet'
complete -c dbconv -l long-names -d 'Take the names of the fields from the tables FoxPro container'
complete -c dbconv -l no-header -d 'Text input has no headings'
complete -c dbconv -l delimiter -x -d 'Text input has CHAR, or tab, between its cells'
complete -c dbconv -l quoting -x -a 'quotes escaped-quotes backslash none' -d 'How text input escapes delimiters and line breaks'
complete -c dbconv -l skip-lines -x -d 'Text input has N lines above its table'
complete -c dbconv -l keep-empty-rows -d 'Make a record of a row of empty cells in text input'
complete -c dbconv -l schema -x -d 'Read text input in one pass, into FIELDS'
complete -c dbconv -l type -x -d 'Give one column of text input its type, as in ZIP:C, SEEN:T or PRICE:N:8:2'
complete -c dbconv -l null -x -d 'A cell of text input that is TEXT, such as NA, has no value'
complete -c dbconv -l fixed-width -d 'Cut the lines of text input at the widths of --schema'
complete -c dbconv -l all-text -d 'Take no column of text input for numbers, dates or logicals'
complete -c dbconv -l date-order -x -a 'dmy mdy ymd' -d 'How to read a date such as 01/02/24 in text input'
complete -c dbconv -l decimal-mark -x -a 'point comma' -d 'How to read a number such as 1,234 in text input'
complete -c dbconv -l as-written -d 'Keep the spelling of the cells of text input down the whole pipeline, and its delimiter and encoding'
complete -c dbconv -s h -l help -d 'Print this help'
complete -c dbconv -l version -d 'Print the version'
