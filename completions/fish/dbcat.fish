# Made from the tool's option table by `make generate`.
function __dbcat_fields
    set -l words (commandline -op)
    for word in (string match -i -- '*.dbf' $words)
        test -f $word; and $words[1] --list-fields $word 2>/dev/null
    end
end

complete -c dbcat -l rows -x -d 'Only these records, counted from 1: 5, 5..9 or 5'
complete -c dbcat -s o -l output -r -F -d 'Write to FILE, which appears only when it is whole'
complete -c dbcat -s i -l in-place -d 'Replace the input table, as -o with its name would'
complete -c dbcat -l force -d 'Change the order or number of a shapefiles records in place'
complete -c dbcat -l encoding -x -d 'Read text as NAME, such as cp850 or utf-8, whatever the input says'
complete -c dbcat -l no-memo -d 'Go on without a missing memo file'
complete -c dbcat -l strict -d 'Fail on a cell that is not valid for its type or encoding'
complete -c dbcat -s h -l help -d 'Print this help'
complete -c dbcat -l version -d 'Print the version'
