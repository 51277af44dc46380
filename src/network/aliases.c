#include "network/aliases.h"

#include <float.h>
#include <math.h>

/* A coefficient this small beside those that were added to make it is rounding. */
static const double CANCELLED = 8 * DBL_EPSILON;

/* Each pass can bring out new aliases, as a grounded part's voltage is its other node's. */
enum { PASSES = 3 };

typedef struct Merger {
    const Network *network;
    Term *parents;  /* a signal is its parent's term; a root is its own, or has NO_SIGNAL if it is 0 */
    bool *anchored; /* a root that a block, a source or an operation needs as a signal */
    size_t *places; /* 1 + where each signal is among the terms being collected */
} Merger;

double image_value(Term image, const double *values, size_t stride) {
    return image.signal == NO_SIGNAL ? 0 : image.coefficient * values[image.signal * stride];
}

static Term resolve(const Merger *merger, Term term) {
    while (term.signal != NO_SIGNAL && merger->parents[term.signal].signal != term.signal) {
        Term *parent = &merger->parents[term.signal];
        if (parent->signal != NO_SIGNAL) /* halve the path */
            *parent = (Term){merger->parents[parent->signal].signal,
                             parent->coefficient * merger->parents[parent->signal].coefficient};
        term = (Term){parent->signal, term.coefficient * parent->coefficient};
    }
    return term;
}

/* A linear equation's terms over the roots, each root once. Returns their number. */
static size_t collect(const Merger *merger, const Equation *equation, Term *terms) {
    size_t count = 0, kept = 0;
    for (size_t k = 0; k < equation->count; k++) {
        const Term term = resolve(merger, equation->terms[k]);
        if (term.signal == NO_SIGNAL)
            continue;
        if (merger->places[term.signal] == 0) {
            terms[count] = (Term){term.signal, 0};
            merger->places[term.signal] = ++count;
        }
        double *sum = &terms[merger->places[term.signal] - 1].coefficient;
        *sum = fabs(*sum + term.coefficient) <= CANCELLED * fabs(*sum) ? 0 : *sum + term.coefficient;
    }
    for (size_t k = 0; k < count; k++) {
        merger->places[terms[k].signal] = 0;
        if (terms[k].coefficient != 0)
            terms[kept++] = terms[k];
    }
    return kept;
}

/* Makes an alias of the equation if it is one. A diagram's named signals are all kept. */
static bool absorb(Merger *merger, const Equation *equation, Term *terms) {
    const size_t count =
        equation->kind == EQUATION_LINEAR && equation->constant == 0 ? collect(merger, equation, terms) : 0;
    if (count == 1 && !merger->anchored[terms[0].signal] && merger->network->implicit) {
        merger->parents[terms[0].signal] = (Term){NO_SIGNAL, 0};
        return true;
    }
    if (count != 2)
        return false;
    const Signal *first = &merger->network->signals.items[terms[0].signal],
                 *second = &merger->network->signals.items[terms[1].signal];
    if (first->name != NULL && second->name != NULL && !merger->network->implicit)
        return false;
    const bool keep_first = first->name != NULL && (second->name == NULL || terms[0].signal < terms[1].signal);
    const Term kept = terms[!keep_first], dropped = terms[keep_first];
    const double factor = -kept.coefficient / dropped.coefficient;
    if (!(fabs(factor) > 1e-30 && fabs(factor) < 1e30))
        return false;
    merger->parents[dropped.signal] = (Term){kept.signal, factor};
    merger->anchored[kept.signal] |= merger->anchored[dropped.signal];
    return true;
}

static Reduced rebuild(Algebra *algebra, const Merger *merger, const bool *absorbed) {
    Scope *scope = algebra->scope;
    const Network *old = merger->network;
    Network *network = NEW(scope, Network, 1);
    *network = (Network){algebra, .inputs = old->inputs, .outputs = old->outputs, .implicit = old->implicit};
    Term *images = NEW(scope, Term, old->signals.count);
    size_t *numbers = NEW(scope, size_t, old->signals.count), total = 0;
    size_t kept = 0;
    for (size_t i = 0; i < old->equations.count; i++) {
        total += absorbed[i] ? 0 : old->equations.items[i].count;
        kept += !absorbed[i];
    }
    network_reserve(network, kept);
    for (size_t i = 0; i < old->signals.count; i++)
        if (merger->parents[i].signal == i)
            numbers[i] = network_add_signal(network, old->signals.items[i].name);
    for (size_t i = 0; i < old->signals.count; i++) {
        images[i] = resolve(merger, (Term){i, 1});
        images[i].signal = images[i].signal == NO_SIGNAL ? NO_SIGNAL : numbers[images[i].signal];
        if (old->signals.items[i].given && images[i].signal != NO_SIGNAL)
            network->signals.items[images[i].signal].start = old->signals.items[i].start / images[i].coefficient;
    }
    Term *terms = NEW(scope, Term, total);
    for (size_t i = 0; i < old->equations.count; i++) {
        Equation equation = old->equations.items[i];
        if (absorbed[i])
            continue;
        if (equation.kind == EQUATION_LINEAR)
            equation.count = collect(merger, &old->equations.items[i], terms);
        for (size_t k = 0; k < equation.count; k++) {
            terms[k] = equation.kind == EQUATION_LINEAR ? terms[k] : resolve(merger, equation.terms[k]);
            terms[k].signal = terms[k].signal == NO_SIGNAL ? NO_SIGNAL : numbers[terms[k].signal];
        }
        equation.terms = terms;
        terms += equation.count;
        PUSH(scope, network->equations, equation);
    }
    return (Reduced){network, images};
}

Reduced network_reduce(Algebra *algebra, const Network *network, bool drop) {
    Scope *scope = algebra->scope;
    const size_t count = network->signals.count;
    Merger merger = {network, NEW(scope, Term, count), NEW(scope, bool, count), NEW(scope, size_t, count)};
    for (size_t i = 0; i < count; i++)
        merger.parents[i] = (Term){i, 1};
    size_t longest = 0;
    for (size_t i = 0; i < network->equations.count; i++) {
        const Equation *equation = &network->equations.items[i];
        longest = equation->count > longest ? equation->count : longest;
        for (size_t k = 0;
             k < (equation->kind == EQUATION_OPERATION ? 1 : equation->count) && equation->kind != EQUATION_LINEAR; k++)
            merger.anchored[equation->terms[k].signal] = true;
    }
    Term *terms = NEW(scope, Term, longest);
    bool *absorbed = NEW(scope, bool, network->equations.count);
    for (int pass = 0; drop && pass < PASSES; pass++)
        for (size_t i = 0; i < network->equations.count; i++)
            absorbed[i] = absorbed[i] || absorb(&merger, &network->equations.items[i], terms);
    return rebuild(algebra, &merger, absorbed);
}
