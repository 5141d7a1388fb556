# Made from the tool's option table by `make generate`.
function __gestbd_fields
    set -l words (commandline -op)
    for word in (string match -i -- '*.dbf' $words)
        test -f $word; and $words[1] --list-fields $word 2>/dev/null
    end
end

complete -c gestbd -l explain -d 'Print the shell lines that do the job, and do not run them'
complete -c gestbd -l truncate -d 'Cut, round or blank a value that does not fit, where that is otherwise an error'
complete -c gestbd -l force -d 'Change the order or number of a shapefiles records in place'
complete -c gestbd -s h -l help -d 'Print this help'
complete -c gestbd -l version -d 'Print the version'
