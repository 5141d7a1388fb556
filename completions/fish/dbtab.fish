# Made from the tool's option table by `make generate`.
function __dbtab_fields
    set -l words (commandline -op)
    for word in (commandline -ob | string replace -r '^~/' $HOME/)
        test -f $word; and $words[1] --list-fields $word 2>/dev/null
    end
end

complete -c dbtab -s d -l skip-deleted -d 'Leave out records marked deleted'
complete -c dbtab -s f -l fields -x -a '(__fish_complete_list , __dbtab_fields)' -d 'Print these fields, by number or name, such as 1,3'
complete -c dbtab -s l -l long-years -d 'Print years with four digits'
complete -c dbtab -s m -l mask -x -d 'Print each record as MASK'
complete -c dbtab -s s -l structure -d 'Show the fields, dialect, encoding and counts, and any descriptors in a REL'
complete -c dbtab -l header -d 'Print the field names first, which the --to formats do anyway'
complete -c dbtab -l title -x -d 'Name the SQL table or the HTML page'
complete -c dbtab -l rows -x -d 'Only these records, counted from 1: 5, 5..9, 5'
complete -c dbtab -s o -l output -r -F -d 'Write to FILE, which appears only when it is whole'
complete -c dbtab -l to -x -a 'dbf tsv csv excel-csv jsonl json table record markdown html sql postgres mysql shp pnt arc pol mmm geojson svg gpkg zip xlsx parquet sqlite' -d 'Write FORMAT, whatever the output is called'
complete -c dbtab -l out-delimiter -x -d 'Write CSV with CHAR, or tab, between its cells'
complete -c dbtab -l classic -d 'Write dBASE III, with unique names of ten bytes'
complete -c dbtab -l no-create -d 'Leave CREATE TABLE out of a SQL script'
complete -c dbtab -l encoding -x -a 'utf-8 cp1252 cp1250 cp1251 cp1253 cp1254 cp1255 cp1256 cp1257 cp1258 cp874 cp437 cp850 cp720 cp737 cp775 cp852 cp855 cp857 cp858 cp860 cp861 cp862 cp863 cp864 cp865 cp866 cp869 cp620 cp895 macintosh mac-cyrillic mac-centraleurope mac-greek koi8-r koi8-u iso-8859-1 iso-8859-2 iso-8859-3 iso-8859-4 iso-8859-5 iso-8859-6 iso-8859-7 iso-8859-8 iso-8859-9 iso-8859-10 iso-8859-13 iso-8859-14 iso-8859-15 iso-8859-16 cp932 cp936 cp949 cp950 euc-jp gb18030' -d 'Read text as NAME, such as cp850 or utf-8, whatever the input says'
complete -c dbtab -l no-memo -d 'Go on without a missing memo file'
complete -c dbtab -l recount -d 'Read the records that a table holds past the count in its header, up to its end mark'
complete -c dbtab -l strict -d 'Fail on a cell that is not valid for its type or encoding'
complete -c dbtab -l sheet -x -d 'Read this table of a workbook, archive or database, by its name or its number from 1'
complete -c dbtab -l member -x -d 'The same as --sheet'
complete -c dbtab -l long-names -d 'Take the names of the fields from the tables FoxPro container'
complete -c dbtab -l no-header -d 'Text input has no headings'
complete -c dbtab -l delimiter -x -d 'Text input has CHAR, or tab, between its cells'
complete -c dbtab -l quoting -x -a 'quotes escaped-quotes backslash none' -d 'How text input escapes delimiters and line breaks'
complete -c dbtab -l skip-lines -x -d 'Text input has N lines above its table'
complete -c dbtab -l keep-empty-rows -d 'Make a record of a row of empty cells in text input'
complete -c dbtab -l schema -x -d 'Read text input in one pass, into FIELDS'
complete -c dbtab -l type -x -d 'Give one column of text input its type, as in ZIP:C, SEEN:T or PRICE:N:8:2'
complete -c dbtab -l null -x -d 'A cell of text input that is TEXT, such as NA, has no value'
complete -c dbtab -l fixed-width -d 'Cut the lines of text input at the widths of --schema'
complete -c dbtab -l all-text -d 'Take no column of text input for numbers, dates or logicals'
complete -c dbtab -l date-order -x -a 'dmy mdy ymd' -d 'How to read a date such as 01/02/24 in text input'
complete -c dbtab -l decimal-mark -x -a 'point comma' -d 'How to read a number such as 1,234 in text input'
complete -c dbtab -l as-written -d 'Keep the spelling of the cells of text input down the whole pipeline, and its delimiter and encoding'
complete -c dbtab -s h -l help -d 'Print this help'
complete -c dbtab -l version -d 'Print the version'
