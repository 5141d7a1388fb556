# Made from the tool's option table by `make generate`.
function __dbodbc_fields
    set -l words (commandline -op)
    for word in (string match -i -- '*.dbf' $words)
        test -f $word; and $words[1] --list-fields $word 2>/dev/null
    end
end

complete -c dbodbc -s t -l table -x -d 'Read a table or a view'
complete -c dbodbc -s q -l query -x -d 'Read the result of a query'
complete -c dbodbc -l list -d 'List the tables and views'
complete -c dbodbc -l load -x -d 'Create TABLE, and load FILE or standard input into it'
complete -c dbodbc -l append -d 'With --load, add to the table if it is there'
complete -c dbodbc -l replace -d 'With --load, replace the table if it is there'
complete -c dbodbc -l layer -x -d 'Read a layer of Oracle Spatial or PostGIS'
complete -c dbodbc -l layers -d 'List the spatial layers'
complete -c dbodbc -l kinds -d 'With --layers, tell points, lines and polygons apart'
complete -c dbodbc -l sorted -d 'With --layers, list them in alphabetical order'
complete -c dbodbc -l plain -d 'Carry no SQL types, keys or null flags'
complete -c dbodbc -l row-by-row -d 'Move one row at a time, for a driver that fails on batches'
complete -c dbodbc -l generic -d 'Use standard ODBC alone, for a server that only resembles PostgreSQL'
complete -c dbodbc -s o -l output -r -F -d 'Write to FILE, which appears only when it is whole'
complete -c dbodbc -l truncate -d 'Cut, round or blank a value that does not fit, where that is otherwise an error'
complete -c dbodbc -l to -x -a 'dbf tsv csv excel-csv jsonl json table markdown html sql shp pnt arc pol mmm geojson svg' -d 'Write FORMAT, whatever the output is called'
complete -c dbodbc -l out-delimiter -x -d 'Write CSV with CHAR, or tab, between its cells'
complete -c dbodbc -l classic -d 'Write dBASE III, with unique names of ten bytes'
complete -c dbodbc -l encoding -x -d 'Read text as NAME, such as cp850 or utf-8, whatever the input says'
complete -c dbodbc -l no-memo -d 'Go on without a missing memo file'
complete -c dbodbc -l recount -d 'Read the records that a table holds past the count in its header, up to its end mark'
complete -c dbodbc -l strict -d 'Fail on a cell that is not valid for its type or encoding'
complete -c dbodbc -l no-header -d 'Text input has no headings'
complete -c dbodbc -l delimiter -x -d 'Text input has CHAR, or tab, between its cells'
complete -c dbodbc -l quoting -x -a 'quotes backslash none' -d 'How text input escapes delimiters and line breaks'
complete -c dbodbc -l skip-lines -x -d 'Text input has N lines above its table'
complete -c dbodbc -l keep-empty-rows -d 'Make a record of a row of empty cells in text input'
complete -c dbodbc -l schema -x -d 'Read text input in one pass, into FIELDS'
complete -c dbodbc -l fixed-width -d 'Cut the lines of text input at the widths of --schema'
complete -c dbodbc -l all-text -d 'Take no column of text input for numbers, dates or logicals'
complete -c dbodbc -l date-order -x -a 'dmy mdy ymd' -d 'How to read a date such as 01/02/24 in text input'
complete -c dbodbc -l decimal-mark -x -a 'point comma' -d 'How to read a number such as 1,234 in text input'
complete -c dbodbc -s h -l help -d 'Print this help'
complete -c dbodbc -l version -d 'Print the version'
