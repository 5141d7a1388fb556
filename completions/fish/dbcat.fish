# Made from the tool's option table by `make generate`.
function __dbcat_fields
    set -l words (commandline -op)
    for word in (string match -i -- '*.dbf' $words)
        test -f $word; and $words[1] --list-fields $word 2>/dev/null
    end
end

complete -c dbcat -l union -d 'Join tables whose fields differ'
complete -c dbcat -l rows -x -d 'Only these records, counted from 1: 5, 5..9, 5'
complete -c dbcat -l shard -x -d 'Only part I of N, counted from 1'
complete -c dbcat -s k -l key -x -a '(__fish_complete_list , __dbcat_fields)' -d 'Make the shards by a hash of these fields, so that equal keys fall in the same one'
complete -c dbcat -l to-encoding -x -d 'Convert the text to NAME'
complete -c dbcat -l truncate -d 'Cut, round or blank a value that does not fit, where that is otherwise an error'
complete -c dbcat -s o -l output -r -F -d 'Write to FILE, which appears only when it is whole'
complete -c dbcat -s i -l in-place -d 'Replace the input table, as -o with its name would'
complete -c dbcat -l force -d 'Change the order or number of a shapefiles records in place'
complete -c dbcat -l to -x -a 'dbf tsv csv excel-csv jsonl json table markdown html sql shp pnt arc pol mmm geojson svg' -d 'Write FORMAT, whatever the output is called'
complete -c dbcat -l out-delimiter -x -d 'Write CSV with CHAR, or tab, between its cells'
complete -c dbcat -l classic -d 'Write dBASE III, with unique names of ten bytes'
complete -c dbcat -s T -l temp-dir -x -a '(__fish_complete_directories)' -d 'Put temporary files in DIR rather than in TMPDIR or /tmp'
complete -c dbcat -l encoding -x -d 'Read text as NAME, such as cp850 or utf-8, whatever the input says'
complete -c dbcat -l no-memo -d 'Go on without a missing memo file'
complete -c dbcat -l recount -d 'Read the records that a table holds past the count in its header, up to its end mark'
complete -c dbcat -l strict -d 'Fail on a cell that is not valid for its type or encoding'
complete -c dbcat -l no-header -d 'Text input has no headings'
complete -c dbcat -l delimiter -x -d 'Text input has CHAR, or tab, between its cells'
complete -c dbcat -l quoting -x -a 'quotes backslash none' -d 'How text input escapes delimiters and line breaks'
complete -c dbcat -l skip-lines -x -d 'Text input has N lines above its table'
complete -c dbcat -l keep-empty-rows -d 'Make a record of a row of empty cells in text input'
complete -c dbcat -l schema -x -d 'Read text input in one pass, into FIELDS'
complete -c dbcat -l fixed-width -d 'Cut the lines of text input at the widths of --schema'
complete -c dbcat -l all-text -d 'Take no column of text input for numbers, dates or logicals'
complete -c dbcat -l date-order -x -a 'dmy mdy ymd' -d 'How to read a date such as 01/02/24 in text input'
complete -c dbcat -l decimal-mark -x -a 'point comma' -d 'How to read a number such as 1,234 in text input'
complete -c dbcat -s h -l help -d 'Print this help'
complete -c dbcat -l version -d 'Print the version'
