#include "bilin/table.h"

#include "support/command.h"
#include "support/scratch.h"
#include "tables/table_reader.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static char notes[4096];

static void keep_note(void *user, bilin_level level, const char *text) {
    (void)user;
    const size_t length = strlen(notes);
    snprintf(notes + length, sizeof notes - length, "%s%s\n", level == BILIN_WARNING ? "warning: " : "", text);
}

static bilin_report report = {.notify = keep_note};

/* The table as "t:value t:value ...", or the error. */
static const char *read_text(const char *text, const char *column) {
    static char rows[1024];
    scratch_write_text("u.csv", text);
    notes[0] = rows[0] = '\0';
    bilin_table *table = NULL;
    if (bilin_table_read("u.csv", column, &table, &report) != BILIN_OK)
        return report.error;
    for (size_t i = 0; i < table->count; i++) {
        char time[32] = "";
        if (table->times != NULL)
            snprintf(time, sizeof time, "%.12g:", table->times[i]);
        snprintf(rows + strlen(rows), sizeof rows - strlen(rows), "%s%s%.12g", i > 0 ? " " : "", time,
                 table->values[i]);
    }
    bilin_free(table);
    return rows;
}

static void all_read_as(const char *const *texts, size_t count, const char *wanted) {
    for (size_t i = 0; i < count; i++)
        if (strcmp(read_text(texts[i], NULL), wanted) != 0)
            fail_msg("%s\nis read as %s", texts[i], read_text(texts[i], NULL));
}

static void refuses(const char *text, const char *place, const char *cause) {
    const char *error = read_text(text, NULL);
    if (strncmp(error, place, strlen(place)) != 0 || strstr(error, cause) == NULL)
        fail_msg("%s\ngives %s", text, error);
}

static void any_dialect(void **state) {
    (void)state;
    static const char *const texts[] = {
        "0,1\n0.5,-2.5\n",
        "  0   1\n0.5\t-2.5",
        "t\tu\t\n0\t1\t\n0,5\t-2,5\t\n",
        "Zeit;Spannung\r\n0;1\r\n;\r\n0,5;−2,5\r\n;;\r\n",
        "0 1\n0,5 -2,5\n",
        "\"t\",\"u, \"\"raw\"\"\"\n\"0\",\"1\"\n\"0,5\",\"-2,5\"\n",
        "sep=;\n0;1\n0.5;-2.5\n",
        "| t | u |\n|---|---|\n| 0 | 1 |\n| 0.5 | -2.5 |\n",
        "# made by a script\n0, 1 # start\n% between\n5e-1, -2.5\n",
        ",,\n,t,u\n,0,1\n,0.5,-2.5\n",
        "t,state,u\n0,on,1\n0.5,off,-2.5\n",
        ",time,u\n0,0,1\n1,0.5,-2.5\n",
        "u,t\n1,0\n-2.5,0.5\n",
        "ｔ,ｕ\n０,１\n０.５,－２.５\n",
    };
    all_read_as(texts, COUNT_OF(texts), "0:1 0.5:-2.5");
}

static void titles_and_instrument_settings(void **state) {
    (void)state;
    static const char *const texts[] = {
        "Bench run 4\n\nTime,Channel 1\ns,µV\n0,1\n0.5,-2.5\n",
        "1 March 2024\n2024-03-01 12:00:00\n12 V step, 4 kHz\nt,u\n0,1\n0.5,-2.5\n",
        "Model,DSO\nTime,12:00:00\nRecord Length,2\nTIME,CH1\n0,1\n0.5,-2.5\n",
        "x-axis,1\nsecond,Volt\n+0.0E+00,+1.0E+00\n+500.0E-03,-2.5E+00\n",
        "X,CH1,Start,Increment,\nSequence,Volt,0e0,5e-1\n0,1,\n1,-2.5,\n",
        "Record Length,2,,0,1,\n,,,0.5,-2.5,\n",
    };
    all_read_as(texts, COUNT_OF(texts), "0:1 0.5:-2.5");
    read_text(texts[0], NULL);
    command_says(notes, "1 line of titles");
}

static void units_of_time_are_scaled_and_those_of_signals_are_not(void **state) {
    (void)state;
    static const char *const texts[] = {
        "Time (ms),u (mV)\n0,1\n500,-2.5\n",
        "t,u\n[\xB5s],[kV]\n0,1\n500000,-2.5\n",
        "t_ms u\n0 1\n500 -2.5\n",
        "Time (ms) Voltage (V)\n0 1\n500 -2.5\n",
        "Time in ms   Channel 1\n0 1\n500 -2.5\n",
        "Time (ms) Channel 1\n0 1\n500 -2.5\n",
        "# t/ms u\n0 1\n500 -2.5\n",
        "\"Time\n(ms)\";u\n0;1\n500;-2,5\n",
        "millis,u\n0,1\n500,-2.5\n",
    };
    all_read_as(texts, COUNT_OF(texts), "0:1 0.5:-2.5");
    command_says(notes, "turned into seconds");
    assert_string_equal(read_text("t (min),u\n1,1\n2.5,2\n", NULL), "60:1 150:2");
    assert_string_equal(read_text("t (ticks),u\n1,1\n2,2\n", NULL), "1:1 2:2");
    command_says(notes, "warning: u.csv: \"ticks\" is not a known unit");
}

static void timestamps_count_from_the_first_row(void **state) {
    (void)state;
    static const char *const texts[] = {
        "2024-02-29T23:59:59.5Z,1\n2024-03-01T01:00:01+01:00,2\n",
        "2023-12-31 23:59:59.5 1\n2024-01-01 00:00:01 2\n",
        "Date;Time;u\n28.02.2023;23:59:59,5;1\n01.03.2023;00:00:01;2\n",
        "time,u\n1/31/2024 11:59:59.5 PM,1\n2/1/2024 12:00:01 AM,2\n",
        "time,u\n31-Mar-2024 23:59:59.5,1\n01-Apr-2024 00:00:01,2\n",
        "23:59:59.5,1\n00:00:01,2\n",
        "00:59.0,1\n01:00.5,2\n",
    };
    all_read_as(texts, COUNT_OF(texts), "0:1 1.5:2");
    refuses("1/2/2024 0:00,1\n2/2/2024 0:00,2\n", "u.csv:2:", "the day or the month");
    refuses("12:30,1\n12:31,2\n", "u.csv:1:", "minutes and seconds");
    refuses("2023-02-28,1\n2023-02-29,2\n", "u.csv:2:", "not a date");
}

static void decimal_and_thousands_marks(void **state) {
    (void)state;
    assert_string_equal(read_text("0;1.250\n1;2.000,5\n", NULL), "0:1250 1:2000.5");
    assert_string_equal(read_text("0\t1,250\n1\t0,125\n", NULL), "0:1.25 1:0.125");
    assert_string_equal(read_text("0,\"1,250\"\n0.5,2\n", NULL), "0:1250 0.5:2");
    assert_string_equal(read_text("0;1,250\n1;2,500\n", NULL), "0:1.25 1:2.5");
    command_says(notes, "read as a decimal mark");
    refuses("0\t1,250\n1\t2,500\n", "u.csv:1:", "ambiguous");
    refuses("0\t1.250\n1\t2,500\n", "u.csv:2:", "decimal point of line 1");
    refuses("0;1.5\n1;2,5\n", "u.csv:2:", "decimal point of line 1");
    refuses("t,u\n0,0\n0,5,1,5\n", "u.csv:3:", "4 cells");
}

static void one_comma_may_part_cells_or_decimals(void **state) {
    (void)state;
    assert_string_equal(read_text("0,0\n1,0\n1,5\n2,5\n", NULL), "0:0 1:0 1:5 2:5");
    assert_string_equal(read_text("u\n0,5\n0,25\n-1,5\n", NULL), "0.5 0.25 -1.5");
    assert_string_equal(read_text("1,5\n-0,25\n2\n", NULL), "1.5 -0.25 2");
    assert_string_equal(read_text("sep=;\n0,5\n1,5\n", NULL), "0.5 1.5");
    refuses("1,5\n2,3\n0,7\n", "u.csv:1:", "ambiguous");
}

static void a_bad_cell_gets_its_line(void **state) {
    (void)state;
    refuses("t,u\n0,0\n\n1,oops\n", "u.csv:4:", "\"oops\" in column 2 (\"u\") is not a number");
    refuses("t,u\n0,0\n1,\n", "u.csv:3:", "no value");
    refuses("t,u\n0,0\n1,1e999\n", "u.csv:3:", "too large");
    refuses("t,u\n0,0\n2,1\n1,1\n", "u.csv:4:", "earlier than that on line 3");
    refuses("1\n#N/A\n2\n", "u.csv:2:", "not a number");
    refuses("0 1 a\n1 2\n", "u.csv:2:", "2 cells");
    refuses("t,u\n0,0\n1,\"2\n3,4\n", "u.csv:3:", "never closed");
    refuses("0 ms 1\n5 ms 2\n", "u.csv:1:", "plain numbers");
    refuses("t,u\n", "u.csv:", "empty");
}

static void a_bad_first_row_is_not_taken_for_a_title(void **state) {
    (void)state;
    refuses("t,u\n0,oops\n1,1\n", "u.csv:2:", "oops");
    refuses("t,u\nO,0\n1,1\n", "u.csv:2:", "\"O\"");
    refuses("t,u\n0\n1,1\n", "u.csv:2:", "no value");
    refuses("t,u\n,0\n1,1\n", "u.csv:2:", "no value");
    refuses("0,NaN\n1,1\n", "u.csv:1:", "NaN");
    refuses("0.0.1,5\n1,1\n", "u.csv:1:", "0.0.1");
    refuses("1.2.3\n1\n", "u.csv:1:", "1.2.3");
    refuses("t,u,v\n0,,1\n1,2,3\n", "u.csv:3:", "--column");
    assert_string_equal(read_text("oops,0\n1,1\n", NULL), "1:1");
    command_says(notes, "warning: u.csv:1: \"oops,0\"");
}

static void columns_are_picked_by_name_or_number(void **state) {
    (void)state;
    const char *text = "t,Speed (rpm),u,U\n0,1,2,3\n1,4,oops,6\n";
    assert_string_equal(read_text(text, "speed"), "0:1 1:4");
    assert_string_equal(read_text(text, "Speed (rpm)"), "0:1 1:4");
    assert_string_equal(read_text(text, "U"), "0:3 1:6");
    assert_string_equal(read_text(text, "4"), "0:3 1:6");
    command_says(read_text(text, NULL), "several signals");
    command_says(read_text(text, "1"), "is the time");
    command_says(read_text(text, "0"), "no column");
    command_says(read_text(text, "torque"), "Speed (rpm)");
    command_says(read_text("t,u_min,u_max\n0,1,2\n", "u"), "no column");
}

static void read_frequency_table(Scope *scope) {
    TableReader *table = table_open(scope, "g.csv");
    assert_int_equal(table->header.width, 3);
    assert_string_equal(table->header.columns[1].name, "gain");
    assert_string_equal(table->header.columns[0].unit, "kHz");
    assert_string_equal(table->header.columns[2].unit, "deg");
    assert_true(table_next(table));
    assert_true(table_number(table, 0) == 2 && table_number(table, 1) == -3.5 && table_number(table, 2) == -45);
    assert_false(table_next(table));
}

static void any_table_yields_its_names_units_and_cells(void **state) {
    (void)state;
    scratch_write_text("g.csv", "f;gain;phase\nkHz;dB;deg\n2;-3,5;-45\n");
    Scope scope;
    if (SCOPE_ENTER(&scope, NULL) == 0)
        read_frequency_table(&scope);
    assert_int_equal(scope_close(&scope), BILIN_OK);
}

/* Sends each sample only once the last was heard, and stops after 1.125, 2.125 and 3.125. */
static bool send_next(void *user, double t, double value) {
    int *pipe_and_count = user;
    assert_true(isnan(t) && value == ++pipe_and_count[2] + 0.125);
    return value < 3 && dprintf(pipe_and_count[1], "%.3f\n", value + 1) > 0;
}

static void a_pipe_is_scanned_without_waiting(void **state) {
    (void)state;
    int pipe_and_count[3] = {0};
    assert_int_equal(pipe(pipe_and_count), 0);
    char path[32];
    snprintf(path, sizeof path, "/dev/fd/%d", pipe_and_count[0]);
    dprintf(pipe_and_count[1], "1.125\n");
    alarm(120);
    assert_int_equal(bilin_table_scan(path, NULL, send_next, pipe_and_count, &report), BILIN_OK);
    alarm(0);
    assert_int_equal(pipe_and_count[2], 3);
    close(pipe_and_count[0]);
    close(pipe_and_count[1]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_dialect),
        cmocka_unit_test(titles_and_instrument_settings),
        cmocka_unit_test(units_of_time_are_scaled_and_those_of_signals_are_not),
        cmocka_unit_test(timestamps_count_from_the_first_row),
        cmocka_unit_test(decimal_and_thousands_marks),
        cmocka_unit_test(one_comma_may_part_cells_or_decimals),
        cmocka_unit_test(a_bad_cell_gets_its_line),
        cmocka_unit_test(a_bad_first_row_is_not_taken_for_a_title),
        cmocka_unit_test(columns_are_picked_by_name_or_number),
        cmocka_unit_test(any_table_yields_its_names_units_and_cells),
        cmocka_unit_test(a_pipe_is_scanned_without_waiting),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
