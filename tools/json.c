#include "json.h"

#include "output.h"

#include <math.h>

static int depth;
static bool follows_a_value;

/* The length of the well-formed UTF-8 sequence at `bytes`, or 0. The second byte's range rules out overlong forms,
 * surrogates and what lies past U+10FFFF. */
static size_t sequence_length(const unsigned char *bytes) {
    const unsigned char lead = bytes[0];
    if (lead < 0x80)
        return 1;
    if (lead < 0xC2 || lead > 0xF4)
        return 0;
    const int lowest = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
    const int highest = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
    if (bytes[1] < lowest || bytes[1] > highest)
        return 0;
    const size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    for (size_t index = 2; index < length; index++)
        if ((bytes[index] & 0xC0) != 0x80)
            return 0;
    return length;
}

static void write_string(const char *text) {
    FILE *out = output();
    fputc('"', out);
    for (const unsigned char *at = (const unsigned char *)text; *at;) {
        const size_t length = sequence_length(at);
        if (length == 0)
            fputs("\\ufffd", out);
        else if (*at == '"' || *at == '\\')
            fprintf(out, "\\%c", *at);
        else if (*at == '\n')
            fputs("\\n", out);
        else if (*at < ' ')
            fprintf(out, "\\u%04x", *at);
        else
            fwrite(at, 1, length, out);
        at += length ? length : 1;
    }
    fputc('"', out);
}

/* The document's own members get a line each. */
static void start_value(const char *key) {
    if (depth == 1)
        fputs(follows_a_value ? ",\n  " : "\n  ", output());
    else if (follows_a_value)
        fputs(", ", output());
    if (key) {
        write_string(key);
        fputs(": ", output());
    }
    follows_a_value = true;
}

static void write_literal(const char *key, const char *literal) {
    start_value(key);
    fputs(literal, output());
}

static void open_bracket(const char *key, const char *bracket) {
    write_literal(key, bracket);
    depth++;
    follows_a_value = false;
}

static void close_bracket(const char *bracket) {
    if (--depth == 0)
        fprintf(output(), "\n%s\n", bracket);
    else
        fputs(bracket, output());
    follows_a_value = true;
}

void json_open_object(const char *key) {
    open_bracket(key, "{");
}

void json_close_object(void) {
    close_bracket("}");
}

void json_open_list(const char *key) {
    open_bracket(key, "[");
}

void json_close_list(void) {
    close_bracket("]");
}

void json_null(const char *key) {
    write_literal(key, "null");
}

void json_bool(const char *key, bool value) {
    write_literal(key, value ? "true" : "false");
}

void json_string(const char *key, const char *text) {
    if (!text) {
        json_null(key);
        return;
    }
    start_value(key);
    write_string(text);
}

void json_number(const char *key, double value) {
    char digits[BILIN_NUMBER_SIZE];
    write_literal(key, isfinite(value) ? bilin_format_number(value, digits) : "null");
}

void json_numbers(const char *key, const double *values, size_t count) {
    json_open_list(key);
    for (size_t index = 0; index < count; index++)
        json_number(NULL, values[index]);
    json_close_list();
}

void json_integer(const char *key, long value) {
    start_value(key);
    fprintf(output(), "%ld", value);
}

void json_count(const char *key, long count) {
    if (count < 0)
        json_null(key);
    else
        json_integer(key, count);
}

void json_complex(const char *key, bilin_complex value) {
    json_numbers(key, (const double[]){value.re, value.im}, 2);
}

void json_complexes(const char *key, const bilin_complex *values, size_t count) {
    json_open_list(key);
    for (size_t index = 0; index < count; index++)
        json_complex(NULL, values[index]);
    json_close_list();
}
