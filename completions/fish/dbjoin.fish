# Made from the tool's option table by `make generate`.
function __dbjoin_fields
    set -l words (commandline -op)
    for word in (string match -i -- '*.dbf' $words)
        test -f $word; and $words[1] --list-fields $word 2>/dev/null
    end
end

complete -c dbjoin -s k -l key -x -a '(__fish_complete_list , __dbjoin_fields)' -d 'Match field A of MAIN with field B of OTHER, or with A if B is not given'
complete -c dbjoin -l left -d 'Also keep main records that have no match'
complete -c dbjoin -l full -d 'Also keep the records of both tables that have no match'
complete -c dbjoin -l semi -d 'Give only the main records that have a match, once each'
complete -c dbjoin -l anti -d 'Give only the main records that have no match'
complete -c dbjoin -l first -d 'Take only the first match of each main record'
complete -c dbjoin -l main-fields -x -a '(__fish_complete_list , __dbjoin_fields)' -d 'Take these fields from MAIN, in this order'
complete -c dbjoin -l other-fields -x -a '(__fish_complete_list , __dbjoin_fields)' -d 'Take these fields from OTHER, in this order'
complete -c dbjoin -l complete -d 'Add a record to MAIN for each value that OTHER links to its key and that it lacks'
complete -c dbjoin -l by -x -a '(__fish_complete_list , __dbjoin_fields)' -d 'With --complete, complete each group of main records by itself'
complete -c dbjoin -l rel -r -F -d 'Join TABLE with every table that its MiraMon REL links it to'
complete -c dbjoin -l other-encoding -x -d 'Read the text of OTHER, or of linked tables, as NAME'
complete -c dbjoin -s o -l output -r -F -d 'Write to FILE, which appears only when it is whole'
complete -c dbjoin -s i -l in-place -d 'Replace the input table, as -o with its name would'
complete -c dbjoin -l force -d 'Change the order or number of a shapefiles records in place'
complete -c dbjoin -s S -l memory -x -d 'Hold at most SIZE in memory, then use temporary files'
complete -c dbjoin -s T -l temp-dir -x -a '(__fish_complete_directories)' -d 'Put temporary files in DIR rather than in TMPDIR or /tmp'
complete -c dbjoin -l truncate -d 'Cut, round or blank a value that does not fit, where that is otherwise an error'
complete -c dbjoin -l encoding -x -d 'Read text as NAME, such as cp850 or utf-8, whatever the input says'
complete -c dbjoin -l no-memo -d 'Go on without a missing memo file'
complete -c dbjoin -l recount -d 'Read the records that a table holds past the count in its header, up to its end mark'
complete -c dbjoin -l strict -d 'Fail on a cell that is not valid for its type or encoding'
complete -c dbjoin -l no-header -d 'Text input has no headings'
complete -c dbjoin -l delimiter -x -d 'Text input has CHAR, or tab, between its cells'
complete -c dbjoin -l quoting -x -a 'quotes backslash none' -d 'How text input escapes delimiters and line breaks'
complete -c dbjoin -l skip-lines -x -d 'Text input has N lines above its table'
complete -c dbjoin -l keep-empty-rows -d 'Make a record of a row of empty cells in text input'
complete -c dbjoin -l schema -x -d 'Read text input in one pass, into FIELDS'
complete -c dbjoin -l fixed-width -d 'Cut the lines of text input at the widths of --schema'
complete -c dbjoin -l all-text -d 'Take no column of text input for numbers, dates or logicals'
complete -c dbjoin -l date-order -x -a 'dmy mdy ymd' -d 'How to read a date such as 01/02/24 in text input'
complete -c dbjoin -l decimal-mark -x -a 'point comma' -d 'How to read a number such as 1,234 in text input'
complete -c dbjoin -s h -l help -d 'Print this help'
complete -c dbjoin -l version -d 'Print the version'
