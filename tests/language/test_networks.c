/* The example diagrams and circuits, and the manual's new domain, through the command. */
#include "support/command.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void every_example_has_commands_that_run(void **state) {
    (void)state;
    command_run(0, "for file in transfer-functions/networks/*.tf; do grep '^# Try: ' $file > lines || exit; "
                   "cut -d: -f2- lines | sh -e > /dev/null || exit; done");
}

/* In the end all of the heater's 230^2/50 W leaves through the wall's 60 W/K. */
static void the_heated_room_of_the_manual_settles(void **state) {
    (void)state;
    const char *text =
        command_run(0, "page=transfer-functions/../docs/elements.md; "
                       "sed -n '/^## A new domain/,/^An element needs/s/^    //p' $page > thermal.tf; "
                       "sed -n '/^An element may join/,$s/^    //p' $page | bilin sim - --at 1e6 --to Air.f.T")
            .out;
    assert_true(fabs(strtod(strrchr(text, ',') + 1, NULL) - 230.0 * 230 / 50 / 60) < 1e-2);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_example_has_commands_that_run),
                                       cmocka_unit_test(the_heated_room_of_the_manual_settles)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
