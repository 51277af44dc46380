# Turns the output of all-help into the table that completion.bash reads.

/^usage: / { command = pages++ ? $3 : ""; order[pages] = command; in_examples = 0 }
/^Examples:/ { in_examples = 1 }
in_examples { next }
command == "" && /^  [a-z]/ { words[""] = words[""] " " $1 }

/^  -/ {
    count = split($0, flags, /,  /)
    for (i = 1; i <= count; i++) {
        split(flags[i], parts, " ")
        words[command] = words[command] " " parts[1]
    }
}

END {
    print "# Bash completion for bilin, made from its help.\n\n_bilin_words() {\n    case $1 in"
    for (i = 1; i <= pages; i++)
        printf "    '%s') echo '%s --help%s' ;;\n", order[i], substr(words[order[i]], 2), i == 1 ? " --version" : ""
    print "    esac\n}\n"
}
