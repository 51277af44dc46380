/* UTF-16 is recognized from the first bytes and turned into UTF-8 as it arrives. Any other file is judged a line at a
 * time, so that nothing need be read ahead: a line that is not valid UTF-8 is Windows-1252. */
#include "base/encoding.h"

#include "base/argument.h"
#include "base/system_error.h"
#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <string.h>
#include <unistd.h>

enum {
    CHUNK_SIZE = 1 << 16,   /* the capacity of a pipe, and enough to make system calls cheap */
    LINE_LIMIT = 128 << 20, /* well above a generated one-line model, yet an endless line is refused at once */
    SNIFFED_SIZE = 256,     /* enough to reach past a title in a script that has no zero bytes in UTF-16 */
    DOS_END_MARK = 0x1A,
    UTF8_LONGEST = 4
};

typedef enum Encoding { EIGHT_BIT, UTF16_LITTLE, UTF16_BIG } Encoding;

struct LineReader {
    Scope *scope;
    const char *name;
    int descriptor;
    bool owns_descriptor, started, ended, after_return;
    Encoding encoding;
    size_t number;
    unsigned char *raw; /* bytes read but not yet decoded */
    size_t raw_count;
    char *text; /* decoded bytes; those from `start` to `end` are still to be returned, and a zero follows them */
    size_t start, end, capacity;
    Text recoded;
};

static void close_reader(void *memory) {
    const LineReader *reader = memory;
    if (reader->owns_descriptor)
        close(reader->descriptor);
}

static _Noreturn void fail_system(const LineReader *reader, const char *verb, int error) {
    scope_fail(reader->scope, BILIN_IO, "cannot %s %s: %s", verb, reader->name,
               system_error_text(reader->scope, error));
}

static _Noreturn void fail_binary(const LineReader *reader) {
    scope_fail(reader->scope, BILIN_BAD_INPUT,
               "%s:%zu: this is binary data, not text in UTF-8, UTF-16 or Windows-1252; save it as plain text or CSV",
               reader->name, reader->number + 1);
}

LineReader *lines_open(Scope *scope, const char *path) {
    check_not_null(scope, path, "path");
    LineReader *reader = scope_guard(scope, sizeof *reader, close_reader);
    const bool standard = strcmp(path, "-") == 0;
    reader->scope = reader->recoded.scope = scope;
    reader->name = text_format(scope, "%s", standard ? "standard input" : path);
    reader->raw = NEW(scope, unsigned char, CHUNK_SIZE);
    reader->capacity = (size_t)4 * CHUNK_SIZE;
    reader->text = NEW(scope, char, reader->capacity);
    reader->descriptor = standard ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    if (reader->descriptor < 0)
        fail_system(reader, "open", errno);
    reader->owns_descriptor = !standard;
    return reader;
}

/* Waits for some bytes, but not for a full chunk. */
static void read_raw(LineReader *reader) {
    ssize_t count = 0;
    do
        count = read(reader->descriptor, reader->raw + reader->raw_count, CHUNK_SIZE - reader->raw_count);
    while (count < 0 && errno == EINTR);
    if (count < 0)
        fail_system(reader, "read", errno);
    reader->raw_count += (size_t)count;
    reader->ended = count == 0;
}

/* Without a mark, UTF-16 shows in the zero high bytes of its digits, blanks and line ends. */
static Encoding recognize(const unsigned char *bytes, size_t count) {
    if (count >= 2 && bytes[0] == 0xFF && bytes[1] == 0xFE)
        return UTF16_LITTLE;
    if (count >= 2 && bytes[0] == 0xFE && bytes[1] == 0xFF)
        return UTF16_BIG;
    size_t zeros[2] = {0, 0};
    const size_t sniffed = count < SNIFFED_SIZE ? count : SNIFFED_SIZE;
    for (size_t i = 0; i < sniffed; i++)
        zeros[i % 2] += bytes[i] == 0;
    const size_t likely = zeros[1] > zeros[0];
    if (8 * zeros[likely] < sniffed || zeros[likely] <= 4 * zeros[1 - likely])
        return EIGHT_BIT;
    return likely == 1 ? UTF16_LITTLE : UTF16_BIG;
}

static size_t put_utf8(uint32_t code, char *bytes) {
    static const unsigned char lead[] = {0, 0x00, 0xC0, 0xE0, 0xF0};
    const size_t length = 1U + (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    for (size_t i = length - 1; i > 0; i--, code >>= 6)
        bytes[i] = (char)(0x80 | (code & 0x3F));
    bytes[0] = (char)(lead[length] | code);
    return length;
}

static uint32_t code_unit(const LineReader *reader, size_t at) {
    const size_t high = reader->encoding == UTF16_LITTLE;
    return (uint32_t)reader->raw[at + high] << 8 | reader->raw[at + 1 - high];
}

/* Decodes the whole characters among the raw bytes, and keeps the rest. A broken character becomes a zero, which is
 * refused when its line is reached. */
static void decode_utf16(LineReader *reader) {
    size_t at = 0;
    for (; at + 2 <= reader->raw_count; at += 2) {
        uint32_t code = code_unit(reader, at);
        if (code >> 10 == 0xD800 >> 10) {
            if (at + 4 > reader->raw_count)
                break;
            at += 2;
            const uint32_t low = code_unit(reader, at);
            code = low >> 10 == 0xDC00 >> 10 ? 0x10000 + ((code & 0x3FF) << 10 | (low & 0x3FF)) : 0;
        } else if (code >> 10 == 0xDC00 >> 10) {
            code = 0;
        }
        reader->end += put_utf8(code, reader->text + reader->end);
    }
    reader->raw_count -= at;
    memmove(reader->raw, reader->raw + at, reader->raw_count);
    if (reader->ended && reader->raw_count > 0)
        reader->text[reader->end++] = '\0';
}

/* Moves the unfinished line to the front of a buffer that has room for a decoded chunk after it. */
static void make_room(LineReader *reader) {
    const size_t length = reader->end - reader->start;
    if (length > LINE_LIMIT)
        scope_fail(reader->scope, BILIN_LIMIT, "%s:%zu: this line is too long: the limit is %d MB", reader->name,
                   reader->number + 1, LINE_LIMIT >> 20);
    const char *line = reader->text + reader->start;
    if (length + (size_t)2 * CHUNK_SIZE > reader->capacity) {
        reader->text = NEW(reader->scope, char, 2 * reader->capacity);
        reader->capacity *= 2;
    }
    if (line != reader->text)
        memmove(reader->text, line, length);
    reader->start = 0;
    reader->end = length;
}

static void refill(LineReader *reader) {
    make_room(reader);
    read_raw(reader);
    if (!reader->started) {
        while (reader->raw_count < 2 && !reader->ended)
            read_raw(reader);
        reader->encoding = recognize(reader->raw, reader->raw_count);
        reader->started = true;
    }
    if (reader->encoding == EIGHT_BIT) {
        memcpy(reader->text + reader->end, reader->raw, reader->raw_count);
        reader->end += reader->raw_count;
        reader->raw_count = 0;
    } else {
        decode_utf16(reader);
    }
    reader->text[reader->end] = '\0';
}

/* Overlong forms, surrogates and codes past U+10FFFF are not valid. */
static bool is_utf8(const unsigned char *bytes) {
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    while (*bytes != 0) {
        const unsigned lead = *bytes++;
        if (lead < 0x80)
            continue;
        if (lead < 0xC0 || lead > 0xF4)
            return false;
        const unsigned followers = 1U + (lead >= 0xE0) + (lead >= 0xF0);
        uint32_t code = lead & (0x3FU >> followers);
        for (unsigned i = 0; i < followers; i++) {
            if ((*bytes & 0xC0) != 0x80)
                return false;
            code = code << 6 | (*bytes++ & 0x3FU);
        }
        if (code < least[followers] || code > 0x10FFFF || code >> 11 == 0xD800 >> 11)
            return false;
    }
    return true;
}

static char *from_windows_1252(Text *recoded, const char *line) {
    /* The code page is Latin-1 but for bytes 0x80 to 0x9F. */
    static const uint16_t special[32] = {0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021,
                                         0x02C6, 0x2030, 0x0160, 0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD,
                                         0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013, 0x2014,
                                         0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
    recoded->length = 0;
    for (const unsigned char *byte = (const unsigned char *)line; *byte != 0; byte++) {
        char bytes[UTF8_LONGEST];
        const uint32_t code = *byte >= 0x80 && *byte < 0xA0 ? special[*byte - 0x80] : *byte;
        text_append(recoded, bytes, put_utf8(code, bytes));
    }
    return recoded->bytes;
}

const char *text_as_utf8(Scope *scope, const char *text) {
    return is_utf8((const unsigned char *)text) ? text : from_windows_1252(&(Text){.scope = scope}, text);
}

/* A mark may start any line, since files get joined. */
static char *to_utf8(LineReader *reader, char *line) {
    while (strncmp(line, "\xEF\xBB\xBF", 3) == 0)
        line += 3;
    return is_utf8((const unsigned char *)line) ? line : from_windows_1252(&reader->recoded, line);
}

/* Reads until the buffer holds a whole line, and returns its length. */
static size_t measure_line(LineReader *reader, bool *ascii) {
    for (size_t length = 0;;) {
        const unsigned char *line = (const unsigned char *)reader->text + reader->start;
        while (line[length] >= ' ' && line[length] < 0x80)
            length++;
        const unsigned char byte = line[length];
        if (byte == '\n' || byte == '\r')
            return length;
        if (reader->start + length == reader->end) {
            if (reader->ended)
                return length;
            refill(reader);
            continue;
        }
        if (byte < '\t' || (byte > '\r' && byte < DOS_END_MARK))
            fail_binary(reader);
        *ascii = *ascii && byte < 0x80;
        length++;
    }
}

/* The line feed after a carriage return is passed over only when the next line is wanted, as it may never come. */
static void skip_line_feed(LineReader *reader) {
    while (reader->start == reader->end && !reader->ended)
        refill(reader);
    reader->start += reader->text[reader->start] == '\n';
    reader->after_return = false;
}

char *lines_next(LineReader *reader) {
    if (reader->after_return)
        skip_line_feed(reader);
    bool ascii = true;
    size_t length = measure_line(reader, &ascii);
    char *line = reader->text + reader->start;
    const bool last = line[length] == '\0';
    reader->after_return = line[length] == '\r';
    reader->start += length + !last;
    if (last && length > 0 && line[length - 1] == DOS_END_MARK)
        length--;
    if (last && length == 0)
        return NULL;
    line[length] = '\0';
    reader->number++;
    return ascii ? line : to_utf8(reader, line);
}

size_t lines_number(const LineReader *reader) {
    return reader->number;
}

const char *lines_name(const LineReader *reader) {
    return reader->name;
}

const char *text_read_file(Scope *scope, const char *path, size_t limit) {
    LineReader *reader = lines_open(scope, path);
    Text text = {.scope = scope};
    for (const char *line = lines_next(reader); line != NULL; line = lines_next(reader)) {
        const size_t length = strlen(line);
        if (text.length + length > limit)
            scope_fail(scope, BILIN_LIMIT, "%s is too large: the limit is %zu bytes", reader->name, limit);
        text_append(&text, line, length);
        text_append(&text, "\n", 1);
    }
    close_reader(reader); /* at once, because a model may load more files than a process can hold open */
    reader->owns_descriptor = false;
    return text_string(&text);
}
