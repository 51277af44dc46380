# Commands, flags and methods are completed here; anything else falls back to the names of files.
_bilin() {
    local word=${COMP_WORDS[COMP_CWORD]} choices=
    if ((COMP_CWORD == 1)) || [[ ${COMP_WORDS[1]} == help ]]; then
        choices=$(_bilin_words '')
    elif [[ ${COMP_WORDS[COMP_CWORD - 1]} == --method ]]; then
        choices=$(command bilin methods --json 2>/dev/null | grep -o '"name": "[^"]*' | cut -d '"' -f 4)
    elif [[ $word == -* ]]; then
        choices=$(_bilin_words "${COMP_WORDS[1]}")
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _bilin bilin
