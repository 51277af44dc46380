# Turns the output of all-help into a man page.

function escaped(text,    result, i, c) {
    for (i = 1; i <= length(text); i++) {
        c = substr(text, i, 1)
        result = result (c in glyph ? glyph[c] : c)
    }
    return "\\&" result
}

function end_examples() {
    if (in_examples)
        print ".EE"
    in_examples = 0
}

BEGIN {
    glyph["\\"] = "\\e"; glyph["-"] = "\\-"; glyph["'"] = "\\(aq"; glyph["^"] = "\\(ha"; glyph["~"] = "\\(ti"
    print ".TH BILIN 1 \"\" \"bilin " version "\" \"User Commands\"\n.nh\n.ad l"
    print ".SH NAME\nbilin \\- discretize, simulate and judge any transfer function"
}

/^usage: / {
    end_examples()
    if (++pages == 1)
        print ".SH SYNOPSIS\n.B " escaped(substr($0, 8)) "\n.SH DESCRIPTION"
    else
        print (pages == 2 ? ".SH COMMANDS\n" : "") ".SS " escaped(substr($0, 8))
    next
}

/^Examples:/ { print (pages == 1 ? ".SH EXAMPLES" : ".PP") "\n.EX"; in_examples = 1; next }
in_examples { print escaped(substr($0, 3)); next }
/^$/ { next }
sub(/^Exit status: /, "") { print ".SH EXIT STATUS" }

# Several flags on one line
/^  -.*,  -/ { gsub(/  +/, " "); print ".TP\n.B " escaped(substr($0, 2)) "\nas for the other commands"; next }

# A command, or a flag with the name of its value; and then what it does
match($0, /^  [^ ]+( [A-Z][^ ]*)?/) {
    term = substr($0, 3, (pages == 1 ? length($1) : RLENGTH - 2))
    meaning = substr($0, 3 + length(term))
    sub(/^ +/, "", meaning)
    print ".TP\n.B " escaped(term) "\n" escaped(meaning)
    next
}

{ print escaped($0) }

END {
    end_examples()
    print ".SH FILES\nUnder the prefix that bilin was installed to:"
    print ".TP\n.I share/bilin/transfer\\-functions\nexample models"
    print ".TP\n.I share/doc/bilin\nthe manual: the language, the methods, the limits and the C API"
    print ".SH SEE ALSO\n.BR gnuplot (1)"
}
