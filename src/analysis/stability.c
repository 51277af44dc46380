/* A form's poles are its roots of negative power and the zeros of its denominator's atoms, less what the numerator's
 * atoms remove. The atoms' zeros are counted, and located only where they might be removed or are to be named. */
#include "analysis/stability.h"

#include "analysis/census.h"
#include "analysis/findings.h"
#include "base/text.h"
#include "model/asymptote.h"
#include "model/atom.h"

#include <math.h>

/* Unstable zeros are located just for the reason's sake if there are no more than this. */
enum { NAMING_LIMIT = 40 };

/* A zero of a state-space model that is this close to a pole, relatively, is that mode hidden. */
static const double NEARLY_CANCELLED = 1e-8;

static const char CHAIN_IN_DOUBT[] =
    "a chain of poles approaches the imaginary axis at high frequency, where the delayed "
    "terms just balance the rest; the model is not stable with any margin";

typedef struct Trial {
    Algebra *algebra;
    const Form *form;
    Branches branches;
    Zeros places; /* where a pole may be, in the closed right half-plane */
    Findings findings;
    double period;
    bool cuts, removers, explain;
} Trial;

static void note_pole(Findings *findings, Pole pole) {
    if (isnan(pole.order))
        findings->unknown = "the model's behaviour at a singular point on the axis, or beside it, could not be found";
    if (!(pole.order > 0))
        return;
    if (creal(pole.at) == 0 || isinf(creal(pole.at))) {
        findings->on_axis = pole.order > findings->on_axis.order ? pole : findings->on_axis;
        return;
    }
    findings->unstable += ceil(pole.order) * (cimag(pole.at) != 0 ? 2 : 1);
    if (findings->rightmost.order == 0 || creal(pole.at) > creal(findings->rightmost.at))
        findings->rightmost = pole;
    if (pole.hidden)
        findings->hidden = pole;
}

/* The zeros of a sum under a root or a logarithm are branch points. */
static void try_branching_atom(Trial *trial, const Atom *atom) {
    Scope *scope = trial->algebra->scope;
    Census census = atom_census(trial->algebra, atom, trial->period, trial->cuts);
    const bool alone = trial->form->count == 1 && trial->form->factors[0].atom == atom;
    if (census.kind != CENSUS_FINITE || (census.count > 0 && !census_locate(scope, atom, &census)) ||
        census.dominance == DOMINANCE_FADING)
        trial->findings.unknown = "the branch points of a root or a logarithm of a sum could not be found";
    for (size_t k = 0; k < census.places.count && (census.kind != CENSUS_CHAIN || census.pure); k++) {
        const Zero place = census.places.items[k];
        if (creal(place.at) > 0 && (alone || form_jumps_beside(scope, trial->form, place.at)))
            trial->findings.branch = (Pole){place.at, 1, false};
        else if (place.at == 0 || alone)
            add_place(scope, &trial->places, place);
        else
            trial->findings.unknown = "a sum under a root or a logarithm vanishes on the axis or to the right of it";
    }
}

/* Branch points to the right of the axis are instabilities, unless the model is even in that square root. */
static void try_branches(Trial *trial) {
    Scope *scope = trial->algebra->scope;
    for (size_t i = 0; i < trial->branches.points.count; i++) {
        const double complex at = trial->branches.points.items[i];
        if (creal(at) > 0 && !form_single_valued(scope, trial->form, at))
            trial->findings.branch = (Pole){at, 1, false};
        trial->cuts |= creal(at) > 0;
        if (creal(at) >= 0)
            add_place(scope, &trial->places, (Zero){at, 0, 0});
    }
    for (size_t i = 0; i < trial->branches.atoms.count && trial->findings.branch.order == 0; i++)
        try_branching_atom(trial, trial->branches.atoms.items[i]);
}

/* Whether the form's atoms are made of delays alone, so that its poles repeat exactly up the axis. */
static bool is_periodic(Trial *trial, const Form *echoes) {
    Form atoms = *trial->form;
    atoms.rational = echoes->rational;
    return form_period(trial->algebra->scope, trial->form) > 0 && form_same_shape(&atoms, echoes);
}

/* Judges one zero of a chain by the pole that the echoes have there. It is `exact` if the model has that same pole. */
static void try_link(Trial *trial, const Census *census, Pole pole, bool exact) {
    Findings *findings = &trial->findings;
    if (pole.at == 0) { /* the model's own behaviour there is found by its series */
        if (census->pure)
            add_place(trial->algebra->scope, &trial->places, (Zero){0});
    } else if (pole.order > 0 && creal(pole.at) > 0) {
        findings->infinite = text_format(trial->algebra->scope,
                                         "the delayed terms outweigh the rest at high frequency, and a chain of poles "
                                         "approaches the line Re s = %.6g",
                                         creal(pole.at));
    } else if (pole.order > 0 && census->pure) {
        note_pole(findings, pole);
        findings->axis_chain = true;
    } else if (!exact) {
        findings->unknown = CHAIN_IN_DOUBT;
    }
}

/* A chain of zeros of the echoes is a chain of poles, unless the numerator's echoes vanish there too. */
static void try_chain(Trial *trial, const Factor *factor, const Census *census) {
    Algebra *algebra = trial->algebra;
    const Form *whole = form_asymptote(algebra, trial->form).echoes;
    const bool known = whole != NULL && whole->count > 0;
    const Form *echoes =
        known ? whole : form_asymptote(algebra, form_of_atom(algebra, factor->atom, factor->power)).echoes;
    const bool exact = census->pure && (!trial->removers || (whole != NULL && is_periodic(trial, whole)));
    if (!known && trial->removers && !exact) {
        trial->findings.unknown = "the numerator may remove a chain of the denominator's zeros";
        return;
    }
    for (size_t i = 0; i < census->places.count; i++) {
        const Zero place = census->places.items[i];
        try_link(trial, census, form_pole_at(algebra->scope, echoes, &(Branches){0}, place), exact);
        if (!exact && place.multiplicity * -factor->power > 1) /* the numerator may not lower its order further up */
            trial->findings.unknown = CHAIN_IN_DOUBT;
    }
}

static void try_finite(Trial *trial, const Factor *factor, Census *census) {
    Findings *findings = &trial->findings;
    findings->counted = factor->atom;
    findings->radius = census->radius;
    findings->fragile |= census->fragile;
    findings->axis_chain |= census->dominance == DOMINANCE_LOSSLESS;
    findings->creeping |= census->dominance == DOMINANCE_FADING;
    if (census->dominance == DOMINANCE_FADING && (trial->removers || factor->power != -1))
        findings->unknown = CHAIN_IN_DOUBT;
    const bool wanted = trial->removers || (trial->explain && census->count <= NAMING_LIMIT);
    if (census->count > 0 && wanted && !census_locate(trial->algebra->scope, factor->atom, census) && trial->removers) {
        findings->unknown = "the denominator has unstable zeros, but whether the numerator removes them is not known";
        census_find_witnesses(trial->algebra, factor->atom, &census->places);
        return;
    }
    findings->unstable += census->count * ceil(-factor->power);
}

static void try_denominator(Trial *trial, const Factor *factor) {
    Scope *scope = trial->algebra->scope;
    Census census = atom_census(trial->algebra, factor->atom, trial->period, trial->cuts);
    if (census.kind == CENSUS_CHAIN) {
        try_chain(trial, factor, &census);
        return;
    }
    if (census.kind == CENSUS_FINITE)
        try_finite(trial, factor, &census);
    else if (census.kind == CENSUS_INFINITE)
        trial->findings.infinite = census.trouble;
    else
        trial->findings.unknown =
            text_format(scope, "the denominator's zeros could not be counted: %s", census.trouble);
    for (size_t i = 0; i < census.places.count; i++)
        add_place(scope, &trial->places, census.places.items[i]);
}

/* Whether anything in the numerator could remove a zero of the denominator. */
static bool has_removers(const Form *form, double step) {
    bool found = false;
    for (size_t k = 0; k < form->count; k++)
        found |= factor_has_zeros(&form->factors[k], 1);
    for (const Root *root = form->rational.roots; root < form->rational.roots + form->rational.count; root++)
        found |=
            root->power > 0 && root->branch && creal(root->at) > 0 && !(step > 0 && same_place(root->at, 2 / step));
    return found;
}

static bool nearly_cancelled(const Form *form, double complex at) {
    bool found = form_is_zero(form);
    for (const Root *root = form->rational.roots; root < form->rational.roots + form->rational.count; root++)
        found |= root->power > 0 && !root->branch && cabs(root->at - at) <= NEARLY_CANCELLED * cabs(at);
    return found;
}

static void try_places(Trial *trial) {
    Scope *scope = trial->algebra->scope;
    const Form *form = trial->form;
    for (size_t i = 0; i < trial->places.count; i++) {
        Pole pole = form_pole_at(scope, form, &trial->branches, trial->places.items[i]);
        pole.hidden |= nearly_cancelled(form, pole.at);
        note_pole(&trial->findings, pole);
    }
}

/* The period of all the form's delays; failing that, of those in its denominator if that is one atom. */
static double chain_period(Algebra *algebra, const Form *form) {
    const double period = form->count > 0 ? form_period(algebra->scope, form) : 0;
    const Atom *below = NULL;
    for (size_t k = 0; k < form->count && period == 0; k++)
        if (factor_has_zeros(&form->factors[k], -1)) {
            if (below != NULL)
                return 0;
            below = form->factors[k].atom;
        }
    return below != NULL ? form_period(algebra->scope, form_of_atom(algebra, below, 1)) : period;
}

static void gather_findings(Trial *trial) {
    const Form *form = trial->form;
    Findings *findings = &trial->findings;
    for (const Root *root = form->rational.roots; root < form->rational.roots + form->rational.count; root++)
        if (root->power < 0 && creal(root->at) >= 0)
            add_place(trial->algebra->scope, &trial->places, (Zero){root->at, 0, 0});
    try_branches(trial);
    for (size_t k = 0; k < form->count && findings->branch.order == 0; k++)
        if (factor_has_zeros(&form->factors[k], -1) && is_whole(form->factors[k].power))
            try_denominator(trial, &form->factors[k]);
    try_places(trial);
    if (findings->axis_chain && findings->on_axis.order == 0 && findings->unstable == 0)
        findings->unknown = CHAIN_IN_DOUBT; /* the numerator removes its first zeros, but perhaps not all */
}

Judgement judge(Algebra *algebra, const Form *form, double step, bool explain) {
    Scope *scope = algebra->scope;
    check_causal(scope, form);
    Trial trial = {algebra,
                   form,
                   form_branches(scope, form),
                   .period = chain_period(algebra, form),
                   .removers = has_removers(form, step),
                   .explain = explain};
    Findings *findings = &trial.findings;
    gather_findings(&trial);

    const double excess = form_is_zero(form) || (step == 0 && !explain) ? 0 : form_asymptote(algebra, form).power;
    findings->improper = excess > 0;
    if (step > 0)
        note_pole(findings, (Pole){INFINITY, excess, false});
    if (form->rational.doubtful)
        *findings = (Findings){.unknown = "the model's coefficients are so ill-conditioned that rounding could put a "
                                          "root on either side of the axis; give it in factors"};

    Judgement judgement = {findings_verdict(findings), (long)findings->unstable, NULL};
    if (findings->infinite != NULL)
        judgement.unstable_roots = BILIN_COUNT_INFINITE;
    else if (findings->unknown != NULL || findings->branch.order > 0)
        judgement.unstable_roots = BILIN_COUNT_UNKNOWN;
    judgement.reason = explain ? findings_reason(scope, findings, form, step) : NULL;
    return judgement;
}
