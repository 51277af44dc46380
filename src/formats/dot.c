#include "formats/dot.h"

#include "base/text.h"
#include "model/formula.h"

/* A longer label is cut short. */
enum { LABEL_LIMIT = 60 };

/* Within quotes, DOT gives a meaning to the quote, the backslash and the ampersand. */
static void add_quoted(Text *text, const char *words) {
    size_t n = 0;
    for (; words[n] != '\0' && (n < LABEL_LIMIT || ((unsigned char)words[n] & 0xC0U) == 0x80); n++)
        if (words[n] == '&')
            text_add(text, "&amp;");
        else
            text_add(text, "%s%c", words[n] == '"' || words[n] == '\\' ? "\\" : "",
                     (unsigned char)words[n] < ' ' ? ' ' : words[n]);
    text_add(text, "%s", words[n] != '\0' ? "..." : "");
}

static const char *equation_label(Scope *scope, const Equation *equation) {
    if (equation->kind == EQUATION_SAMPLED)
        return text_format(scope, "sampled(%s, %g)", form_text(scope, equation->form, 4), equation->period);
    if (equation->kind == EQUATION_BLOCK)
        return form_text(scope, equation->form, 4);
    if (equation->kind == EQUATION_LINEAR)
        return !equation->directed       ? equation->origin
               : equation->constant != 0 ? text_format(scope, "sum %+.4g", equation->constant)
                                         : "sum";
    if (equation->kind != EQUATION_OPERATION)
        return equation->kind == EQUATION_STATE ? "1/s" : equation->kind == EQUATION_INPUT ? "input" : "time";
    Text text = {.scope = scope};
    text_add(&text, "%s", equation->operation->name);
    for (size_t k = 1; k < equation->count; k++)
        if (equation->terms[k].signal == NO_SIGNAL)
            text_add(&text, " %.4g", equation->terms[k].coefficient);
    return text_string(&text);
}

static void add_group(Text *text, const Network *network, const Group *group, const Tearing *tearing, bool *torn) {
    for (size_t k = 0; k < tearing->count; k++)
        torn[tearing->signals[k]] = true;
    for (size_t k = 0; k < group->count; k++) {
        const size_t signal = group->signals[k];
        const char *name = network->signals.items[signal].name;
        text_add(text, "    e%zu [shape=box, label=\"", group->equations[k]);
        add_quoted(text, equation_label(text->scope, &network->equations.items[group->equations[k]]));
        text_add(text, "\"];\n    s%zu [%s%s, label=\"", signal, name != NULL ? "shape=ellipse" : "shape=point",
                 torn[signal] ? ", peripheries=2, color=\"#D55E00\"" : "");
        add_quoted(text, name != NULL ? name : "");
        text_add(text, "\"];\n");
    }
}

static void add_edges(Text *text, const Equation *equation, size_t index) {
    for (size_t k = 0; k < equation->count; k++) {
        const Term *term = &equation->terms[k];
        if (term->signal == NO_SIGNAL)
            continue;
        if (k == 0 && equation->directed)
            text_add(text, "  e%zu -> s%zu;\n", index, term->signal);
        else
            text_add(text, "  s%zu -> e%zu [label=\"%s\"%s];\n", term->signal, index,
                     term->coefficient == 1 ? "" : text_format(text->scope, " %.4g", term->coefficient),
                     equation->directed ? "" : ", dir=none");
    }
}

const char *dot_text(Scope *scope, const Network *network, const Plan *plan) {
    Text text = {.scope = scope};
    bool *torn = NEW(scope, bool, network->signals.count);
    text_add(&text, "digraph model {\n  rankdir=LR;\n  graph [fontname=Helvetica];\n  node [fontname=Helvetica];\n  "
                    "edge [fontname=Helvetica];\n");
    for (size_t g = 0, loops = 0; g < plan->ordering.count; g++) {
        const Group *group = &plan->ordering.groups[g];
        if (plan->tearings[g].count > 0) {
            loops++;
            text_add(&text,
                     "  subgraph cluster_%zu {\n    label=\"loop %zu, %s\"; style=filled; fillcolor=\"#E3F1FA\"; "
                     "color=\"#0072B2\";\n",
                     loops, loops, group_is_linear(network, group) ? "linear" : "nonlinear");
        }
        add_group(&text, network, group, &plan->tearings[g], torn);
        text_add(&text, "%s", plan->tearings[g].count > 0 ? "  }\n" : "");
    }
    for (size_t i = 0; i < network->equations.count; i++)
        add_edges(&text, &network->equations.items[i], i);
    text_add(&text, "}\n");
    return text_string(&text);
}
