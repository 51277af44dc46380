#include "analysis/findings.h"

#include "analysis/plane.h"
#include "base/text.h"
#include "model/formula.h"
#include "model/series.h"

#include <string.h>

/* The order of a simple pole, with room for rounding. Times a logarithm, its response already grows. */
static const double SIMPLE = 1 + 1e-9;

/* A longer formula is not quoted in a reason. */
enum { QUOTE_LIMIT = 100 };

const char *bilin_verdict_name(bilin_verdict verdict) {
    static const char *const NAMES[] = {"stable", "marginal", "unstable", "undecided"};
    return NAMES[(size_t)verdict < COUNT_OF(NAMES) ? verdict : BILIN_UNDECIDED];
}

bilin_verdict findings_verdict(const Findings *findings) {
    if (findings->infinite != NULL || findings->unstable > 0 || findings->branch.order > 0 ||
        findings->on_axis.order > SIMPLE)
        return BILIN_UNSTABLE;
    if (findings->unknown != NULL)
        return BILIN_UNDECIDED;
    return findings->on_axis.order > 0 || findings->creeping ? BILIN_MARGINAL : BILIN_STABLE;
}

static const char *place_text(Scope *scope, double complex at, double step) {
    return text_format(scope, "%s = %s", step > 0 ? "z" : "s", text_root(scope, plane_point(at, step)));
}

static void tell_unstable(Text *text, const Findings *findings, double step) {
    const bool one = findings->unstable == 1;
    text_add(text, "%s%.0f %s %s", findings->unknown != NULL ? "at least " : "", findings->unstable,
             one ? "pole lies" : "poles lie", step > 0 ? "outside the unit circle" : "in the right half-plane");
    if (findings->rightmost.order > 0)
        text_add(text, ", %sat %s",
                 findings->unstable > 2 || (!one && cimag(findings->rightmost.at) == 0) ? "among them " : "",
                 place_text(text->scope, findings->rightmost.at, step));
    if (findings->hidden.order > 0)
        text_add(text, "; the mode at %s is hidden: it is cancelled in the transfer function, but still grows inside",
                 place_text(text->scope, findings->hidden.at, step));
}

static void tell_axis(Text *text, const Findings *findings, double step) {
    const Pole *pole = &findings->on_axis;
    const char *place = place_text(text->scope, pole->at, step);
    const char *boundary = step > 0 ? "the unit circle" : "the imaginary axis";
    if (!is_whole(pole->order) && pole->order < 1e-3)
        text_add(text, "the model grows like a logarithm at the branch point %s", place);
    else if (!is_whole(pole->order) && fabs(pole->order - rint(pole->order)) < 4 * LOGARITHM_ORDER)
        text_add(text, "the model has a pole of order %.0f times a logarithm at %s", pole->order, place);
    else if (!is_whole(pole->order))
        text_add(text, "the model is unbounded, to the power %.6g, at the branch point %s", pole->order, place);
    else if (pole->order > 1)
        text_add(text, "the pole at %s is on %s and has multiplicity %.0f", place, boundary, pole->order);
    else if (findings->axis_chain)
        text_add(text, "infinitely many simple poles lie on %s, among them %s", boundary, place);
    else
        text_add(text, "a simple pole lies on %s, at %s", boundary, place);
    if (pole->hidden)
        text_add(text, " (hidden: a zero cancels it)");
    text_add(text, pole->order > SIMPLE ? ", so its response grows without bound" : ", and no pole lies beyond %s",
             boundary);
}

static void tell_stable(Text *text, const Findings *findings, const Form *form, double step) {
    Scope *scope = text->scope;
    const Root *slowest = NULL;
    for (const Root *root = form->rational.roots; root < form->rational.roots + form->rational.count; root++) {
        const double complex at = plane_point(root->at, step), best = slowest ? plane_point(slowest->at, step) : 0;
        if (root->power < 0 && creal(root->at) < 0 && is_whole(root->power) &&
            (slowest == NULL || (step > 0 ? cabs(at) > cabs(best) : creal(at) > creal(best))))
            slowest = root;
    }
    const char *side = step > 0 ? "on or outside the unit circle" : "on or to the right of the imaginary axis";
    if (findings->counted != NULL) {
        Algebra algebra = algebra_start(scope, NULL);
        const char *formula = form_text(scope, form_of_atom(&algebra, findings->counted, 1), 4);
        text_add(text,
                 "the denominator %s%shas no zero %s that the numerator leaves: its angle was followed up to %.3g "
                 "rad/s, beyond which its largest term bounds it away from 0",
                 step > 0 || strlen(formula) > QUOTE_LIMIT ? "" : formula,
                 step > 0 || strlen(formula) > QUOTE_LIMIT ? "" : " ", side, plane_frequency(findings->radius, step));
    } else if (slowest != NULL) {
        text_add(text, "no pole lies %s; the nearest to it is at %s", side, place_text(scope, slowest->at, step));
    } else {
        text_add(text, "the model has no pole %s, and is bounded there at every finite frequency", side);
    }
    if (findings->improper)
        text_add(text, "; but it is improper: its gain grows without bound with frequency");
    if (findings->fragile)
        text_add(text, "; but it is fragile: an arbitrarily small change of its delays can make it unstable");
}

const char *findings_reason(Scope *scope, const Findings *findings, const Form *form, double step) {
    Text text = {.scope = scope};
    if (findings->infinite != NULL)
        text_add(&text, "infinitely many poles are unstable: %s", findings->infinite);
    else if (findings->branch.order > 0)
        text_add(&text, "the model has a branch point or an essential singularity %s, at %s",
                 step > 0 ? "outside the unit circle" : "in the right half-plane",
                 place_text(scope, findings->branch.at, step));
    else if (findings->unstable > 0)
        tell_unstable(&text, findings, step);
    else if (findings_verdict(findings) == BILIN_UNDECIDED)
        text_add(&text, "%s", findings->unknown);
    else if (findings->on_axis.order > 0)
        tell_axis(&text, findings, step);
    else if (findings->creeping)
        text_add(&text,
                 "every pole is stable, but a chain of them comes ever closer to the boundary at high frequency, "
                 "where the delayed term just balances the other: there is no margin");
    else
        tell_stable(&text, findings, form, step);
    return text_string(&text);
}
