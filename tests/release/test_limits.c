/* Input past a limit of docs/limits.md is refused before the work is done, and the message gives the limit. */
#include "support/command.h"

#include <stdio.h>

/* A run that did the work would be stopped by this cap on its processor time, and so end with another status. */
static void refuses(const char *command, const char *words) {
    char line[512];
    snprintf(line, sizeof line, "ulimit -t 30; %s", command);
    command_refuses(line, words);
}

static void models_have_limits(void **state) {
    (void)state;
    refuses("(seq 201 | sed 's/.*/(/'; echo s; seq 201 | sed 's/.*/)/') | bilin show -", "limit of 200");
    refuses("bilin show '1/(s+1)^4097'", "limit of 4096");
    refuses("bilin show '1/(s+1)^1e15'", "limit of 4096");
    refuses("bilin show 'pade(1, 31)'", "0 and 30");
    refuses("seq 8193 | sed 's/.*/+exp(-&*s)/' | bilin show -", "limit of 8192");
    refuses("bilin bode 'sqrt(1+sqrt(1+sqrt(1+sqrt(1+sqrt(1+sqrt(1+sqrt(s)))))))'", "limit of 4");
}

static void a_model_at_a_limit_is_taken(void **state) {
    (void)state;
    command_says(command_run(0, "bilin stability '1/(s+1)^4096'").out, " stable\n");
    command_says(command_run(0, "bilin stability 'pade(1, 30)'").out, " stable\n");
}

static void files_have_limits(void **state) {
    (void)state;
    refuses("yes \"# $(seq -s ' ' 200)\" | bilin show -", "limit is 67108864 bytes");
    refuses("yes 1, | tr -d '\\n' | bilin sim 1/s --dt 1 --input -", "limit is 128 MB");
    refuses("seq -s, 300000 | bilin sim 1/s --dt 1 --input -", "limit is 1 MB");
    refuses("printf '%%%%MatrixMarket matrix coordinate real general\\n2001 2001 0\\n' >A.mtx; "
            "bilin show 'ss(load(\"A.mtx\"), 1, 1, 0)'",
            "limit of 4000000");
    refuses("for i in $(seq 40); do echo \"use \\\"$((i + 1)).tf\\\"\" >$i.tf; done; bilin show 1.tf", "limit of 32");
}

static void runs_have_limits(void **state) {
    (void)state;
    refuses("bilin step '1/(s+1)' --dt 1e-9 --time 1", "limit of 20000000");
    refuses("bilin step '1/sqrt(s)' --dt 1e-9 --time 1", "limit of 20000000");
    refuses("bilin step 'input u; y = 1/(s+1)*sat(u, 0, 1)' --dt 1e-9 --time 1", "limit of 20000000");
    refuses("bilin sweep '1/(s+K)' --vary K=1:2:4000001", "limit of 4000000");
    refuses("bilin sweep 'K/(s+T)' --vary K=1:2:1e9 --vary T=1:2:1e9", "limit of 4000000");
    refuses("bilin roots 'feedback(exp(-s)/s)' --count 10001", "limit of 10000");
    refuses("bilin bode 1/s --dt $(seq -s, 65)", "limit is 64");
}

static void discrete_models_have_limits(void **state) {
    (void)state;
    refuses("bilin c2d '1/sqrt(s)' --dt 1 --terms 20000001", "limit of 20000000");
    refuses("bilin c2d 'exp(-s)' --dt 1e-9 --delay shift", "limit of 1e+08");
    refuses("bilin c2d 'exp(-s)' --dt 1e-7 --delay shift --form tf", "limit of 1000000");
    refuses("bilin c2d 'exp(-s)' --dt 1e-4 --delay shift --form sos", "limit of 4096");
    refuses("bilin export 'exp(-s)' --dt 2e-8", "limit of 1.68e+07");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(models_have_limits),          cmocka_unit_test(a_model_at_a_limit_is_taken),
        cmocka_unit_test(files_have_limits),           cmocka_unit_test(runs_have_limits),
        cmocka_unit_test(discrete_models_have_limits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
