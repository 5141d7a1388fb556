# Made from the tool's option table by `make generate`.
function __dbfield_fields
    set -l words (commandline -op)
    for word in (string match -i -- '*.dbf' $words)
        test -f $word; and $words[1] --list-fields $word 2>/dev/null
    end
end

complete -c dbfield -n __fish_use_subcommand -f -a keep -d 'Keep only these fields, in this order'
complete -c dbfield -n __fish_use_subcommand -f -a drop -d 'Remove these fields'
complete -c dbfield -n __fish_use_subcommand -f -a add -d 'Add blank fields, by default at the end'
complete -c dbfield -n __fish_use_subcommand -f -a alter -d 'Change the type or width of fields, and convert their values'
complete -c dbfield -n __fish_use_subcommand -f -a rename -d 'Give fields new names'
complete -c dbfield -n __fish_use_subcommand -f -a copy -d 'Duplicate fields, by default at the end'
complete -c dbfield -n __fish_use_subcommand -f -a move -d 'Move fields, by default to the end'
complete -c dbfield -n __fish_use_subcommand -f -a spread -d 'Make one record for each key, with numbered FIELDS for each record that had it'
complete -c dbfield -n 'not __fish_use_subcommand' -a '(__dbfield_fields)'
complete -c dbfield -s o -l output -r -F -d 'Write to FILE, which appears only when it is whole'
complete -c dbfield -s i -l in-place -d 'Replace the input table, as -o with its name would'
complete -c dbfield -l force -d 'Change the order or number of a shapefiles records in place'
complete -c dbfield -s T -l temp-dir -x -a '(__fish_complete_directories)' -d 'Put temporary files in DIR rather than in TMPDIR or /tmp'
complete -c dbfield -l encoding -x -d 'Read text as NAME, such as cp850 or utf-8, whatever the input says'
complete -c dbfield -l no-memo -d 'Go on without a missing memo file'
complete -c dbfield -l strict -d 'Fail on a cell that is not valid for its type or encoding'
complete -c dbfield -l no-header -d 'Text input has no headings'
complete -c dbfield -l delimiter -x -d 'Text input has CHAR, or tab, between its cells'
complete -c dbfield -l quoting -x -a 'quotes backslash none' -d 'How text input escapes delimiters and line breaks'
complete -c dbfield -l skip-lines -x -d 'Text input has N lines above its table'
complete -c dbfield -l keep-empty-rows -d 'Make a record of a row of empty cells in text input'
complete -c dbfield -l schema -x -d 'Read text input in one pass, into FIELDS'
complete -c dbfield -l fixed-width -d 'Cut the lines of text input at the widths of --schema'
complete -c dbfield -l all-text -d 'Take no column of text input for numbers, dates or logicals'
complete -c dbfield -l date-order -x -a 'dmy mdy ymd' -d 'How to read a date such as 01/02/24 in text input'
complete -c dbfield -l decimal-mark -x -a 'point comma' -d 'How to read a number such as 1,234 in text input'
complete -c dbfield -s h -l help -d 'Print this help'
complete -c dbfield -l version -d 'Print the version'
complete -c dbfield -l after -x -a '(__fish_complete_list , __dbfield_fields)' -d 'Put the fields after FIELD'
complete -c dbfield -l before -x -a '(__fish_complete_list , __dbfield_fields)' -d 'Put the fields before FIELD'
complete -c dbfield -l first -d 'Put the fields before all others'
complete -c dbfield -l last -d 'Put the fields after all others'
complete -c dbfield -l descriptor -x -d 'Label the field in the REL beside the table'
complete -c dbfield -l truncate -d 'Cut, round or blank a value that does not fit, where that is otherwise an error'
complete -c dbfield -s k -l key -x -a '(__fish_complete_list , __dbfield_fields)' -d 'Records with the same values in these fields become one'
complete -c dbfield -s S -l memory -x -d 'Hold at most SIZE in memory, then use temporary files'
