/* The modes are the zeros of the determinant, and are judged as the poles of its reciprocal. That tells all but two
 * things: whether a repeated mode on the axis grows, and what the blocks' numerators have for branch points. */
#include "linear/modes.h"

#include "discrete/discretize.h"
#include "discrete/methods.h"
#include "linear/eliminate.h"
#include "linear/rows.h"
#include "linear/sampled.h"
#include "model/atom.h"

#include <math.h>

/* Whether a mode is hidden is not looked into in a network of more signals than this. */
enum { EXPLAINED_SIGNALS = 500 };

/* A zero of a channel this close to a mode, relatively, cancels it. */
static const double NEARLY_CANCELLED = 1e-8;

typedef struct Glimpse {
    const LinearSystem *system;
    const Form *form;
} Glimpse;

const Form *system_transfer(const LinearSystem *system, Channel channel, bool loop) {
    if (system->sampled)
        return sampled_channel(system, channel, loop);
    Algebra *algebra = system->algebra;
    const Form *form = system_path(system, channel);
    if (system->afterward == NULL)
        return form;
    if (loop && method_of(algebra->scope, system->afterward->method)->family == FAMILY_HOLD)
        scope_fail(algebra->scope, BILIN_BAD_INPUT,
                   "%s has no place for its hold in a loop of equations or parts; use sampled(C, Ts), or tustin",
                   bilin_method_describe(system->afterward->method)->name);
    return discretize(algebra, block_leaf(algebra, form), system->afterward);
}

static const Form *characteristic_of(const LinearSystem *system) {
    return system->sampled ? sampled_characteristic(system) : system_determinant(system);
}

/* A determinant in w that falls short of its rows' degrees has lost roots to w = infinity, which is z = -1. */
static const Form *with_nyquist_modes(const LinearSystem *system, const Form *modes) {
    double degree = 0;
    for (size_t i = 0; i < system->matrix.size; i++)
        degree += row_growth(&system->matrix.rows[i]);
    if (!(degree + form_growth(modes) > 0.5))
        return modes;
    const Root root = {-2 / system->step, degree, true};
    return form_multiply(system->algebra, modes, form_rational(system->algebra, (Rational){1, 1, &root, false}));
}

static const Form *modes_of(const LinearSystem *system, const Form *characteristic) {
    Algebra *algebra = system->algebra;
    const Form *modes = form_power(algebra, form_scale(algebra, characteristic, 1 / characteristic->rational.gain), -1);
    if (system->afterward == NULL)
        return system->mapped ? with_nyquist_modes(system, modes) : modes;
    bilin_sampling sampling = *system->afterward;
    if (method_of(algebra->scope, sampling.method)->family == FAMILY_HOLD)
        sampling.method = BILIN_MATCHED; /* all such methods have the same poles */
    return discretize(algebra, block_leaf(algebra, modes), &sampling);
}

const Form *system_modes(const LinearSystem *system) {
    return modes_of(system, characteristic_of(system));
}

/* Two integrators side by side do not grow, and two in series do: the matrix loses as much rank as the root has
 * multiplicity in the first case alone. Makes such roots simple, and says if any is known to grow. */
static const Form *without_twins(const LinearSystem *system, const Form *characteristic, bool *grows) {
    Rational rational = characteristic->rational;
    Root *roots = scope_copy(system->algebra->scope, rational.roots, rational.count, sizeof(Root));
    for (Root *root = roots; root < roots + rational.count && !system->sampled; root++) {
        if (creal(root->at) != 0 || root->power <= 1)
            continue;
        const size_t nullity = matrix_nullity(system->algebra, system->matrix, root->at);
        if (!root->branch && (double)nullity == root->power)
            root->power = 1;
        else
            *grows |= nullity > 0 && (double)nullity < root->power;
    }
    rational.roots = roots;
    return form_with_rational(system->algebra, characteristic, rational);
}

static void find_glimpse(void *data) {
    Glimpse *glimpse = data;
    const LinearSystem *system = glimpse->system;
    const Channel channel = channel_find(system->algebra->scope, system->network, NULL, NULL);
    glimpse->form = form_reduced(system->algebra, system_transfer(system, channel, false));
}

/* What shows from the first input to the first output, with no hidden modes; NULL if that is not to be had. */
static const Form *first_channel(const LinearSystem *system) {
    Glimpse glimpse = {system, NULL};
    if (system->matrix.size <= EXPLAINED_SIGNALS)
        scope_attempt(system->algebra->scope, find_glimpse, &glimpse);
    return glimpse.form;
}

static bool shows_pole(const Form *channel, double complex at) {
    double power = 0;
    for (const Root *root = channel->rational.roots; root < channel->rational.roots + channel->rational.count; root++)
        power += cabs(root->at - at) <= NEARLY_CANCELLED * cabs(at) ? root->power : 0;
    return power < 0 && !form_is_zero(channel);
}

/* Puts a zero on each mode that is not stable and that the first channel does not show: it is then told as hidden. */
static const Form *with_hidden_marked(const LinearSystem *system, const Form *modes) {
    Scope *scope = system->algebra->scope;
    const Form *channel = first_channel(system);
    const Rational poles = modes->rational;
    for (const Root *root = poles.roots; root < poles.roots + poles.count && channel != NULL; root++)
        if (root->power < 0 && !root->branch && creal(root->at) >= 0 && !shows_pole(channel, root->at)) {
            Rational mark = rational_factor(scope, root->at, 1);
            if (system->step > 0) /* so that it stays as proper as it was */
                mark = rational_multiply(scope, mark, rational_factor(scope, -2 / system->step, -root_width(root)));
            modes = form_multiply(system->algebra, modes, form_rational(system->algebra, mark));
        }
    return modes;
}

/* The worst verdict on the irrational entries, which have no poles but may have branch points. */
static Judgement judge_entries(const LinearSystem *system, bool explain) {
    Judgement worst = {BILIN_STABLE, 0, NULL};
    for (const FormRow *row = system->matrix.rows; row < system->matrix.rows + system->matrix.size; row++)
        for (const FormEntry *entry = row->items; entry < row->items + row->count; entry++) {
            if (worst.verdict == BILIN_UNSTABLE ||
                (entry->form->count == 0 && rational_is_whole(entry->form->rational)))
                continue;
            const Judgement own = judge(system->algebra, entry->form, 0, explain);
            worst = own.verdict != BILIN_STABLE ? own : worst;
        }
    return worst;
}

/* A channel that is unstable settles a doubt, and so does one that is marginal where nothing can be worse. */
static Judgement settle_doubt(const LinearSystem *system, bilin_verdict worst, const char *doubt, bool explain) {
    const Form *channel = first_channel(system);
    if (channel != NULL) {
        const Judgement shown = judge(system->algebra, channel, system->step, explain);
        if (shown.verdict == BILIN_UNSTABLE || shown.verdict == worst)
            return shown;
    }
    return (Judgement){BILIN_UNDECIDED, 0, doubt};
}

Judgement system_judge(const LinearSystem *system, bool explain, const Form **modes) {
    Algebra *algebra = system->algebra;
    const Form *characteristic = characteristic_of(system);
    if (modes != NULL)
        *modes = modes_of(system, characteristic);
    const Judgement entries = judge_entries(system, explain);
    if (entries.verdict == BILIN_UNSTABLE || entries.verdict == BILIN_UNDECIDED)
        return entries;
    bool grows = false;
    const Form *form = modes_of(system, without_twins(system, characteristic, &grows));
    const Judgement judgement = judge(algebra, form, system->step, explain);
    if (judgement.verdict == BILIN_UNSTABLE && judgement.unstable_roots == 0 && !grows)
        return settle_doubt(system, BILIN_UNSTABLE,
                            "no mode is beyond the boundary of stability, but several coincide on it, and whether they "
                            "drive each other is not known",
                            explain);
    if (judgement.verdict == BILIN_STABLE && entries.verdict == BILIN_MARGINAL)
        return settle_doubt(system, BILIN_MARGINAL,
                            "every mode is stable, but a block is unbounded at a branch point on the axis", explain);
    if (!explain || judgement.verdict == BILIN_STABLE || judgement.verdict == BILIN_UNDECIDED)
        return judgement;
    const Form *marked = with_hidden_marked(system, form);
    const Judgement told = marked != form ? judge(algebra, marked, system->step, true) : judgement;
    return told.verdict == judgement.verdict && told.unstable_roots == judgement.unstable_roots ? told : judgement;
}
