# Made from the tool's option table by `make generate`.
function __dbsort_fields
    set -l words (commandline -op)
    for word in (string match -i -- '*.dbf' $words)
        test -f $word; and $words[1] --list-fields $word 2>/dev/null
    end
end

complete -c dbsort -s k -l key -x -a '(__fish_complete_list , __dbsort_fields)' -d 'Sort by FIELD'
complete -c dbsort -s u -l unique -d 'Keep only the first record of each key'
complete -c dbsort -l top -x -d 'Keep only the first N records of the result, and hold little more than those'
complete -c dbsort -s m -l merge -d 'Merge inputs that are already sorted, holding almost nothing'
complete -c dbsort -s c -l check -d 'Write nothing, and fail at the first record that is out of order'
complete -c dbsort -s o -l output -r -F -d 'Write to FILE, which appears only when it is whole'
complete -c dbsort -s i -l in-place -d 'Replace the input table, as -o with its name would'
complete -c dbsort -l force -d 'Change the order or number of a shapefiles records in place'
complete -c dbsort -l to -x -a 'dbf tsv csv excel-csv jsonl json table markdown html sql shp pnt arc pol mmm geojson svg' -d 'Write FORMAT, whatever the output is called'
complete -c dbsort -l out-delimiter -x -d 'Write CSV with CHAR, or tab, between its cells'
complete -c dbsort -l classic -d 'Write dBASE III, with unique names of ten bytes'
complete -c dbsort -l truncate -d 'Cut, round or blank a value that does not fit, where that is otherwise an error'
complete -c dbsort -s S -l memory -x -d 'Hold at most SIZE in memory, then use temporary files'
complete -c dbsort -s T -l temp-dir -x -a '(__fish_complete_directories)' -d 'Put temporary files in DIR rather than in TMPDIR or /tmp'
complete -c dbsort -l encoding -x -d 'Read text as NAME, such as cp850 or utf-8, whatever the input says'
complete -c dbsort -l no-memo -d 'Go on without a missing memo file'
complete -c dbsort -l recount -d 'Read the records that a table holds past the count in its header, up to its end mark'
complete -c dbsort -l strict -d 'Fail on a cell that is not valid for its type or encoding'
complete -c dbsort -l no-header -d 'Text input has no headings'
complete -c dbsort -l delimiter -x -d 'Text input has CHAR, or tab, between its cells'
complete -c dbsort -l quoting -x -a 'quotes backslash none' -d 'How text input escapes delimiters and line breaks'
complete -c dbsort -l skip-lines -x -d 'Text input has N lines above its table'
complete -c dbsort -l keep-empty-rows -d 'Make a record of a row of empty cells in text input'
complete -c dbsort -l schema -x -d 'Read text input in one pass, into FIELDS'
complete -c dbsort -l fixed-width -d 'Cut the lines of text input at the widths of --schema'
complete -c dbsort -l all-text -d 'Take no column of text input for numbers, dates or logicals'
complete -c dbsort -l date-order -x -a 'dmy mdy ymd' -d 'How to read a date such as 01/02/24 in text input'
complete -c dbsort -l decimal-mark -x -a 'point comma' -d 'How to read a number such as 1,234 in text input'
complete -c dbsort -s h -l help -d 'Print this help'
complete -c dbsort -l version -d 'Print the version'
