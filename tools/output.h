/* Where results go: standard output, or a file that is replaced only once its new content is whole. */
#ifndef TOOLS_OUTPUT_H
#define TOOLS_OUTPUT_H

#include <stdbool.h>
#include <stdio.h>

/* NULL means standard output; so does "-", but then it never counts as a terminal. */
void open_output(const char *path);

FILE *output(void);

/* Whether a person is reading, who is better served by a picture than by CSV. */
bool output_is_terminal(void);

/* Whether -o was given. */
bool output_is_named(void);

/* Ends the command if a write has failed. */
void check_output(void);

/* From now on, what is written reaches a pipe within a moment, even while the command waits for input. */
void keep_output_flowing(void);

/* Writes and flushes on a thread of its own. The bytes must stay as they are until the next call returns or the
 * process has ended, and nothing else may be written. */
void write_behind(const void *bytes, size_t size);

/* Puts the file in place. If the command ends any other way, the old file stays. */
void close_output(void);

#endif
