# Made from the tool's option table by `make generate`.
function __bdgeomet_fields
    set -l words (commandline -op)
    for word in (string match -i -- '*.dbf' $words)
        test -f $word; and $words[1] --list-fields $word 2>/dev/null
    end
end

complete -c bdgeomet -l explain -d 'Print the shell lines that do the job, and do not run them'
complete -c bdgeomet -s h -l help -d 'Print this help'
complete -c bdgeomet -l version -d 'Print the version'
