# Made from the tool's option table by `make generate`.
function __dbstat_fields
    set -l words (commandline -op)
    for word in (string match -i -- '*.dbf' $words)
        test -f $word; and $words[1] --list-fields $word 2>/dev/null
    end
end

complete -c dbstat -l by -x -a '(__fish_complete_list , __dbstat_fields)' -d 'Treat by itself each group of records that agree in these fields'
complete -c dbstat -s f -l fields -x -a '(__fish_complete_list , __dbstat_fields)' -d 'Summarise only these fields'
complete -c dbstat -l stats -x -d 'Give only these statistics, in this order'
complete -c dbstat -l rms -x -a '(__fish_complete_list , __dbstat_fields)' -d 'Give the root mean square of FIELD'
complete -c dbstat -l nodata -x -d 'Take the number VALUE for a blank, except in keys'
complete -c dbstat -l thesaurus -x -a '(__fish_complete_list , __dbstat_fields)' -d 'List the distinct values of FIELD in order, each with its count'
complete -c dbstat -l as-text -d 'In a thesaurus or histogram, take numbers for the text that they are written as'
complete -c dbstat -l histogram -x -a '(__fish_complete_list , __dbstat_fields)' -d 'Count the numbers of FIELD in bins, or its other values one by one'
complete -c dbstat -l bins -x -d 'Use at most N bins'
complete -c dbstat -l bin-width -x -d 'Use bins of this width'
complete -c dbstat -l bars -d 'Add a field that draws each count, as a histogram on a terminal has'
complete -c dbstat -l rows -x -d 'Only these records, counted from 1: 5, 5..9, 5'
complete -c dbstat -s o -l output -r -F -d 'Write to FILE, which appears only when it is whole'
complete -c dbstat -l to -x -a 'dbf tsv csv excel-csv jsonl json table markdown html sql shp pnt arc pol mmm geojson svg' -d 'Write FORMAT, whatever the output is called'
complete -c dbstat -l out-delimiter -x -d 'Write CSV with CHAR, or tab, between its cells'
complete -c dbstat -l classic -d 'Write dBASE III, with unique names of ten bytes'
complete -c dbstat -l truncate -d 'Cut, round or blank a value that does not fit, where that is otherwise an error'
complete -c dbstat -s S -l memory -x -d 'Hold at most SIZE in memory, then use temporary files'
complete -c dbstat -s T -l temp-dir -x -a '(__fish_complete_directories)' -d 'Put temporary files in DIR rather than in TMPDIR or /tmp'
complete -c dbstat -l encoding -x -d 'Read text as NAME, such as cp850 or utf-8, whatever the input says'
complete -c dbstat -l no-memo -d 'Go on without a missing memo file'
complete -c dbstat -l recount -d 'Read the records that a table holds past the count in its header, up to its end mark'
complete -c dbstat -l strict -d 'Fail on a cell that is not valid for its type or encoding'
complete -c dbstat -l no-header -d 'Text input has no headings'
complete -c dbstat -l delimiter -x -d 'Text input has CHAR, or tab, between its cells'
complete -c dbstat -l quoting -x -a 'quotes backslash none' -d 'How text input escapes delimiters and line breaks'
complete -c dbstat -l skip-lines -x -d 'Text input has N lines above its table'
complete -c dbstat -l keep-empty-rows -d 'Make a record of a row of empty cells in text input'
complete -c dbstat -l schema -x -d 'Read text input in one pass, into FIELDS'
complete -c dbstat -l fixed-width -d 'Cut the lines of text input at the widths of --schema'
complete -c dbstat -l all-text -d 'Take no column of text input for numbers, dates or logicals'
complete -c dbstat -l date-order -x -a 'dmy mdy ymd' -d 'How to read a date such as 01/02/24 in text input'
complete -c dbstat -l decimal-mark -x -a 'point comma' -d 'How to read a number such as 1,234 in text input'
complete -c dbstat -s h -l help -d 'Print this help'
complete -c dbstat -l version -d 'Print the version'
