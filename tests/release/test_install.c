/* make install and make uninstall, and what a user then has. The project's root is the shell's $1. */
#include "support/command.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* The build under test is installed as it is, and into a staging folder, so that the loader's cache is left alone. */
#define MAKE "MAKEFLAGS= make -s -C \"$1\" -o distribution BUILD=\"${PATH%%:*}\" "
#define STAGED "DESTDIR=\"$PWD/stage\" PREFIX=/opt/bilin"
#define PKG_CONFIG                                                                                                     \
    "export PKG_CONFIG_PATH=$PWD/stage/opt/bilin/lib/pkgconfig PKG_CONFIG_SYSROOT_DIR=$PWD/stage; "                    \
    "awk '/^```/ && inside { exit } inside; /^```c$/ { inside = 1 }' \"$1/README.md\" >example.c; "
#define STRICTLY " $CFLAGS -Wall -Wextra -Wpedantic -Werror "

static int install(void **state) {
    (void)state;
    command_run(0, "umask 077; " MAKE "install " STAGED " && ln -s stage/opt/bilin prefix");
    return 0;
}

/* Tustin's model of 2/(s+3) at a step of 0.5 is y[n] = (y[n-1] + 2 u[n] + 2 u[n-1])/7. */
static void assert_example_output(const char *text) {
    assert_int_equal(command_count(text, "\n"), 5);
    for (int n = 0; n < 5; n++) {
        char *end;
        command_near(strtod(text, &end), 0.5 * n, 0);
        command_near(strtod(end, &end), 2.0 / 3 - 8.0 / 21 * pow(7, -n), 1e-6);
        text = end;
    }
}

static void the_readmes_program_links_with_the_shared_library(void **state) {
    (void)state;
    command_run(0, PKG_CONFIG "${CC:-cc} -std=c99" STRICTLY "example.c $(pkg-config --cflags --libs bilin) -o shared");
    command_says(command_run(0, "readelf -d shared").out, "[libbilin.so.0]");
    assert_example_output(command_run(0, "LD_LIBRARY_PATH=prefix/lib ./shared").out);
}

static void the_readmes_program_links_with_the_static_library(void **state) {
    (void)state;
    command_run(0, PKG_CONFIG "${CC:-cc}" STRICTLY "example.c "
                              "$(pkg-config --cflags --static --libs bilin | sed s/-lbilin/-l:libbilin.a/) -o static");
    command_run(1, "readelf -d static | grep libbilin");
    assert_example_output(command_run(0, "./static").out);
}

static void the_readmes_program_is_also_cpp(void **state) {
    (void)state;
    command_run(0, PKG_CONFIG "${CXX:-c++} -std=c++20" STRICTLY "-Wno-missing-field-initializers -x c++ example.c "
                              "$(pkg-config --cflags --libs bilin) -o cpp");
    assert_example_output(command_run(0, "LD_LIBRARY_PATH=prefix/lib ./cpp").out);
}

static void each_header_stands_alone(void **state) {
    (void)state;
    command_run(0, "${CC:-cc} -std=c99" STRICTLY "-Iprefix/include -fsyntax-only -x c prefix/include/bilin/*.h");
    command_run(0, "${CXX:-c++} -std=c++11" STRICTLY "-Iprefix/include -fsyntax-only -x c++ prefix/include/bilin/*.h");
}

static void the_libraries_export_what_the_headers_declare_and_no_more(void **state) {
    (void)state;
    command_run(0,
                "sed -n 's/^BILIN_API[^(]*\\(bilin_[a-z_0-9]*\\)(.*/\\1/p' prefix/include/bilin/*.h | sort >declared; "
                "grep -q bilin_free declared");
    command_run(0, "nm -D --defined-only prefix/lib/libbilin.so | awk '{ print $3 }' | sort | diff declared - >&2");
    command_run(0, "nm -g --defined-only prefix/lib/libbilin.a | awk '$3 { print $3 }' | sort | diff declared - >&2");
}

static void the_command_runs_its_examples_from_any_folder(void **state) {
    (void)state;
    const char *line = "p=$PWD/prefix; cd / && $p/bin/bilin stability $p/share/bilin/transfer-functions/dc-motor.tf";
    command_says(command_run(0, line).out, " stable\n");
    command_run(0, "diff -r transfer-functions/ prefix/share/bilin/transfer-functions");
    assert_string_equal(command_run(0, "find stage/opt ! -perm -o=r").out, "");
    command_run(0, PKG_CONFIG "test \"$(prefix/bin/bilin --version)\" = \"bilin $(pkg-config --modversion bilin)\"");
}

static void the_man_page_holds_the_help(void **state) {
    (void)state;
    const char *page = command_run(0, "sed 's/\\\\&//; s/\\\\-/-/g' prefix/share/man/man1/bilin.1").out;
    command_says(page, ".TP\n.B stability\nThe verdict");
    command_says(page, ".SS bilin export MODEL [OPTIONS]\n");
    command_says(page, ".TP\n.B --vary K=LO:HI:N\nN values");
    command_says(page, ".SH EXIT STATUS\n0 done");
}

static const char *complete(const char *words) {
    char line[512];
    snprintf(line, sizeof line,
             "bash -c '. prefix/share/bash-completion/completions/bilin; COMP_WORDS=(bilin %s); "
             "COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _bilin; printf %%s \"${COMPREPLY[*]}\"'",
             words);
    return command_run(0, line).out;
}

static void bash_completes_commands_flags_and_methods(void **state) {
    (void)state;
    assert_string_equal(complete("st"), "step stability");
    assert_string_equal(complete("sweep m.tf --va"), "--vary");
    assert_string_equal(complete("step m.tf --va"), "");
    assert_string_equal(complete("step m.tf --js"), "--json");
    assert_string_equal(complete("c2d m.tf --method ra"), "radau3 radau5");
}

static void uninstall_removes_its_own_files_alone(void **state) {
    (void)state;
    command_run(0, MAKE "install DESTDIR=\"$PWD/a b\" && touch 'a b/usr/local/lib/other.so' && " MAKE
                        "uninstall DESTDIR=\"$PWD/a b\"");
    assert_string_equal(command_run(0, "find 'a b' ! -type d -o -name '*bilin*'").out, "a b/usr/local/lib/other.so\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_readmes_program_links_with_the_shared_library),
        cmocka_unit_test(the_readmes_program_links_with_the_static_library),
        cmocka_unit_test(the_readmes_program_is_also_cpp),
        cmocka_unit_test(each_header_stands_alone),
        cmocka_unit_test(the_libraries_export_what_the_headers_declare_and_no_more),
        cmocka_unit_test(the_command_runs_its_examples_from_any_folder),
        cmocka_unit_test(the_man_page_holds_the_help),
        cmocka_unit_test(bash_completes_commands_flags_and_methods),
        cmocka_unit_test(uninstall_removes_its_own_files_alone),
    };
    return cmocka_run_group_tests(tests, install, NULL);
}
