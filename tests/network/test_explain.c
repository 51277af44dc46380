#include "bilin/diagram.h"
#include "support/trial.h"

#include <stdlib.h>
#include <string.h>

enum { NODES = 9 };

static const bilin_explanation *explain(Scope *scope, const char *text, const bilin_sampling *sampling) {
    bilin_explanation *explanation = NULL;
    bilin_report report = {0};
    if (bilin_explain(trial_model(scope, text), sampling, &explanation, &report) != BILIN_OK)
        fail_msg("%s\n%s", text, report.error);
    return trial_keep(scope, explanation);
}

/* Whether the nodes can be put in order once those in the set `known` are. `needs` are sets too. */
static bool has_no_circle(const unsigned needs[NODES], unsigned known) {
    for (int pass = 0; pass < NODES; pass++)
        for (unsigned node = 0; node < NODES; node++)
            known |= (needs[node] & ~known) == 0 ? 1U << node : 0;
    return known == (1U << NODES) - 1;
}

static int fewest_by_trying_every_set(const unsigned needs[NODES]) {
    int fewest = NODES;
    for (unsigned set = 0; set < 1U << NODES; set++)
        if (__builtin_popcount(set) < fewest && has_no_circle(needs, set))
            fewest = __builtin_popcount(set);
    return fewest;
}

static unsigned node_of(const char *name) {
    return 1U << strtoul(name + 1, NULL, 10);
}

static void random_diagrams_are_sorted_and_torn_at_the_fewest_signals(Algebra *algebra) {
    Random random = {3};
    for (int trial = 0; trial < 150; trial++) {
        Text text = {.scope = algebra->scope};
        unsigned needs[NODES] = {0}, torn = 0, solved = 0;
        for (unsigned node = 0; node < NODES; node++) {
            text_add(&text, "x%u = (r", node);
            for (unsigned other = 0; other < NODES; other++)
                if (random_chance(&random, 0.1 + 0.002 * trial)) {
                    needs[node] |= 1U << other;
                    text_add(&text, " + x%u", other);
                }
            text_add(&text, ")/(s + %u)\n", node + 1);
        }
        text_add(&text, "input r");
        const bilin_explanation *found = explain(algebra->scope, text_string(&text), NULL);
        const bilin_loop *loop = found->loops;
        for (size_t k = 0; k < found->signal_count; k++) {
            for (size_t m = 0; loop < found->loops + found->loop_count && k == loop->first && m < loop->count; m++) {
                solved |= node_of(found->order[k + m]);
                torn |= m < loop->tear_count ? node_of(loop->tear[m]) : 0;
            }
            loop += loop < found->loops + found->loop_count && k == loop->first;
            if (found->order[k][0] == 'x' && (needs[found->order[k][1] - '0'] & ~solved) != 0)
                fail_msg("%s\n%s comes too early", text_string(&text), found->order[k]);
            solved |= found->order[k][0] == 'x' ? node_of(found->order[k]) : 0;
        }
        if (!has_no_circle(needs, torn) || __builtin_popcount(torn) != fewest_by_trying_every_set(needs))
            fail_msg("%s\nis torn at the set %x", text_string(&text), torn);
    }
}

static void a_long_ladder_is_torn_at_every_other_rung(Algebra *algebra) {
    Text text = {.scope = algebra->scope};
    for (int n = 1; n <= 600; n++)
        text_add(&text, "x%d = (x%d + x%d)/(s + 2)\n", n, n - 1, n < 600 ? n + 1 : 0);
    text_add(&text, "input x0");
    const bilin_explanation *found = explain(algebra->scope, text_string(&text), NULL);
    assert_int_equal(found->loop_count, 1);
    assert_int_equal(found->loops[0].tear_count, 300);
}

static void a_shifted_delay_opens_its_loop(Algebra *algebra) {
    const char *text = "input r; e = r - y; y = exp(-s)/(s+1)*sat(e, -1, 1)";
    assert_false(explain(algebra->scope, text, NULL)->loops[0].linear);
    assert_int_equal(explain(algebra->scope, text, &(bilin_sampling){0.5, .delay = BILIN_DELAY_SHIFT})->loop_count, 0);
    assert_int_equal(explain(algebra->scope, text, &(bilin_sampling){2, .delay = BILIN_DELAY_SHIFT})->loop_count, 1);
}

static void a_resistor_bridge_in_equations_needs_two_tears(Algebra *algebra) {
    const bilin_explanation *found =
        explain(algebra->scope, "var a, b, c; 3a - b - c = 1; 3b - a - c = 0; 3c - a - b = 0", NULL);
    assert_int_equal(found->loops[0].tear_count, 2);
    assert_true(found->loops[0].linear);
    assert_non_null(strstr(found->dot, "cluster_1"));
}

int main(void) {
    const struct CMUnitTest tests[] = {TRIAL(random_diagrams_are_sorted_and_torn_at_the_fewest_signals),
                                       TRIAL(a_long_ladder_is_torn_at_every_other_rung),
                                       TRIAL(a_shifted_delay_opens_its_loop),
                                       TRIAL(a_resistor_bridge_in_equations_needs_two_tears)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
