/* The geometry under every picture: ticks, clipping, thinning, and room for labels. */
#include "formats/path.h"
#include "formats/placement.h"

#include "support/command.h"

#include <stdlib.h>

static const Axis unit_axis = {.range = {0, 1}};

static int open_scope(void **state) {
    static Scope scope;
    *state = scope_open(&scope, NULL);
    return 0;
}

static int close_scope(void **state) {
    return (int)scope_close(*state);
}

static const char *numbers_of(Scope *scope, Axis axis, double most) {
    Text text = {.scope = scope};
    axis_choose_ticks(scope, &axis, most);
    for (size_t i = 0; i < axis.ticks.count; i++)
        if (axis.ticks.items[i].text != NULL)
            text_add(&text, "%s%s", text.length > 0 ? " " : "", axis.ticks.items[i].text);
    return text_string(&text);
}

static void ticks_are_round(void **state) {
    assert_string_equal(numbers_of(*state, (Axis){.range = {-0.25, 0.6}}, 5), "−0.2 0 0.2 0.4 0.6");
    assert_string_equal(numbers_of(*state, (Axis){.range = {0, 2e-6}, .unit = 1e-6}, 3), "0 1 2");
    assert_string_equal(numbers_of(*state, (Axis){.range = {1.7e9, 1.7e9 + 2}}, 4), "1700000000 1700000001 1700000002");
    assert_string_equal(numbers_of(*state, (Axis){.range = {-280, 10}, .kind = AXIS_DEGREES}, 4), "−270 −180 −90 0");
    assert_string_equal(numbers_of(*state, (Axis){.range = {1e-4, 1e4}, .kind = AXIS_LOGARITHMIC}, 4),
                        "10⁻⁴ 0.01 1 100 10⁴");
}

static void a_curve_is_cut_at_the_frame_and_broken_at_gaps(void **state) {
    const double x[] = {0, 0.2, 0.4, 0.5, 0.6, 0.8}, y[] = {0, 2, 0, INFINITY, 0.5, 0.5};
    const Point wanted[] = {{0, 0}, {0.1, 1}, {NAN, NAN}, {0.3, 1}, {0.4, 0}, {NAN, NAN}, {0.6, 0.5}, {0.8, 0.5}};
    const Path path = path_visible(*state, &unit_axis, &unit_axis, 100, x, y, COUNT_OF(x));
    assert_int_equal(path.count, COUNT_OF(wanted));
    for (size_t i = 0; i < path.count; i++)
        assert_true(isnan(wanted[i].x) ? isnan(path.items[i].x)
                                       : hypot(path.items[i].x - wanted[i].x, path.items[i].y - wanted[i].y) < 1e-6);
}

static void thinning_keeps_lone_spikes(void **state) {
    enum { COUNT = 100000, COLUMNS = 50 };
    double *x = NEW(*state, double, COUNT), *y = NEW(*state, double, COUNT);
    for (int i = 0; i < COUNT; i++) {
        x[i] = (double)i / COUNT;
        y[i] = i == 12345 ? 0.99 : i == 12350 ? 0.01 : 0.5 + 0.1 * sin(i);
    }
    const Path path = path_visible(*state, &unit_axis, &unit_axis, COLUMNS, x, y, COUNT);
    assert_in_range(path.count, 2 * COLUMNS, 4 * COLUMNS);
    Range kept = EMPTY_RANGE;
    for (size_t i = 0; i < path.count; i++) {
        range_include(&kept, path.items[i].y);
        assert_true(i == 0 || path.items[i].x > path.items[i - 1].x);
    }
    assert_true(kept.low == 0.01 && kept.high == 0.99);
}

static void a_level_stretch_is_one_line_until_it_turns(void **state) {
    const double x[] = {0.1, 0.2, 0.3, 0.9, 0.7, 0.6, 0.5}, y[] = {0.5, 0.5, 0.500001, 0.500001, 0.5, 0.5, 0.6};
    const double wanted[] = {0.1, 0.9, 0.6, 0.5};
    const Path path = path_visible(*state, &unit_axis, &unit_axis, 100, x, y, COUNT_OF(x));
    assert_int_equal(path.count, COUNT_OF(wanted));
    for (size_t i = 0; i < path.count; i++)
        assert_true(path.items[i].x == wanted[i]);
}

static bool overlap(Box a, Box b) {
    return a.left < b.right && b.left < a.right && a.bottom < b.top && b.bottom < a.top;
}

static void crowded_labels_keep_clear_of_each_other_and_the_curve(void **state) {
    unsigned short seed[3] = {4, 5, 6};
    for (int trial = 0; trial < 30; trial++) {
        const Point anchor = {800 * erand48(seed), 400 * erand48(seed)};
        Placement placement = placement_start(*state, (Box){0, 0, 800, 400});
        placement_add_line(&placement, (Point){0, anchor.y}, (Point){800, anchor.y}, WEIGHT_CURVE);
        Box boxes[4] = {{0, anchor.y - 1, 800, anchor.y + 1}};
        for (size_t i = 1; i < COUNT_OF(boxes); i++) {
            bool covers = false;
            boxes[i] = placement_find(&placement, anchor, (Point){140, 34}, (Point){1, 1}, &covers);
            assert_true(boxes[i].left >= 0 && boxes[i].right <= 800 && boxes[i].bottom >= 0 && boxes[i].top <= 400);
            for (size_t j = 0; j < i; j++)
                if (overlap(boxes[i], boxes[j]))
                    fail_msg("label %zu covers %zu, at (%g, %g)", i, j, anchor.x, anchor.y);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ticks_are_round),
        cmocka_unit_test(a_curve_is_cut_at_the_frame_and_broken_at_gaps),
        cmocka_unit_test(thinning_keeps_lone_spikes),
        cmocka_unit_test(a_level_stretch_is_one_line_until_it_turns),
        cmocka_unit_test(crowded_labels_keep_clear_of_each_other_and_the_curve),
    };
    return cmocka_run_group_tests(tests, open_scope, close_scope);
}
