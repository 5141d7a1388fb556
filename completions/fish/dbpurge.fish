# Made from the tool's option table by `make generate`.
function __dbpurge_fields
    set -l words (commandline -op)
    for word in (string match -i -- '*.dbf' $words)
        test -f $word; and $words[1] --list-fields $word 2>/dev/null
    end
end

complete -c dbpurge -l rows -x -d 'Remove these records, counted from 1: 5, 5..9, 5'
complete -c dbpurge -l where -x -d 'Remove the records for which EXPR is true'
complete -c dbpurge -l unless -x -d 'Keep the records for which EXPR is true, and remove the rest'
complete -c dbpurge -l duplicates -d 'Keep one record of those that agree in the fields KEYS, or else in every field'
complete -c dbpurge -l last -d 'Keep the last of the duplicates, not the first'
complete -c dbpurge -l drop-varying -d 'Also drop each field in which some duplicates differ'
complete -c dbpurge -l deleted -d 'Remove the records marked deleted'
complete -c dbpurge -l check -d 'List the faults of the table, and fail if it has any'
complete -c dbpurge -l repair -d 'Mend the faults that --check finds'
complete -c dbpurge -s o -l output -r -F -d 'Write to FILE, which appears only when it is whole'
complete -c dbpurge -s i -l in-place -d 'Replace the input table, as -o with its name would'
complete -c dbpurge -l force -d 'Change the order or number of a shapefiles records in place'
complete -c dbpurge -l to -x -a 'dbf tsv csv excel-csv jsonl json table markdown html sql shp pnt arc pol mmm geojson svg' -d 'Write FORMAT, whatever the output is called'
complete -c dbpurge -l out-delimiter -x -d 'Write CSV with CHAR, or tab, between its cells'
complete -c dbpurge -l classic -d 'Write dBASE III, with unique names of ten bytes'
complete -c dbpurge -l truncate -d 'Cut, round or blank a value that does not fit, where that is otherwise an error'
complete -c dbpurge -s S -l memory -x -d 'Hold at most SIZE in memory, then use temporary files'
complete -c dbpurge -s T -l temp-dir -x -a '(__fish_complete_directories)' -d 'Put temporary files in DIR rather than in TMPDIR or /tmp'
complete -c dbpurge -l encoding -x -d 'Read text as NAME, such as cp850 or utf-8, whatever the input says'
complete -c dbpurge -l no-memo -d 'Go on without a missing memo file'
complete -c dbpurge -l recount -d 'Read the records that a table holds past the count in its header, up to its end mark'
complete -c dbpurge -l strict -d 'Fail on a cell that is not valid for its type or encoding'
complete -c dbpurge -l no-header -d 'Text input has no headings'
complete -c dbpurge -l delimiter -x -d 'Text input has CHAR, or tab, between its cells'
complete -c dbpurge -l quoting -x -a 'quotes backslash none' -d 'How text input escapes delimiters and line breaks'
complete -c dbpurge -l skip-lines -x -d 'Text input has N lines above its table'
complete -c dbpurge -l keep-empty-rows -d 'Make a record of a row of empty cells in text input'
complete -c dbpurge -l schema -x -d 'Read text input in one pass, into FIELDS'
complete -c dbpurge -l fixed-width -d 'Cut the lines of text input at the widths of --schema'
complete -c dbpurge -l all-text -d 'Take no column of text input for numbers, dates or logicals'
complete -c dbpurge -l date-order -x -a 'dmy mdy ymd' -d 'How to read a date such as 01/02/24 in text input'
complete -c dbpurge -l decimal-mark -x -a 'point comma' -d 'How to read a number such as 1,234 in text input'
complete -c dbpurge -s h -l help -d 'Print this help'
complete -c dbpurge -l version -d 'Print the version'
