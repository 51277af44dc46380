/* Writes one JSON object to the output. Each function takes a member's key, or NULL for an item of a list. */
#ifndef TOOLS_JSON_H
#define TOOLS_JSON_H

#include "bilin/status.h"

/* The first object opened is the document; closing it ends the line. */
void json_open_object(const char *key);
void json_close_object(void);
void json_open_list(const char *key);
void json_close_list(void);

void json_null(const char *key);
void json_bool(const char *key, bool value);

/* Bytes that are not UTF-8 become replacement characters. NULL is null. */
void json_string(const char *key, const char *text);

/* A value that is not finite is null. */
void json_number(const char *key, double value);
void json_numbers(const char *key, const double *values, size_t count);

void json_integer(const char *key, long value);

/* A negative count is null. */
void json_count(const char *key, long count);

void json_complex(const char *key, bilin_complex value);
void json_complexes(const char *key, const bilin_complex *values, size_t count);

#endif
