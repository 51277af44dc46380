#include "language/spelling.h"

#include "base/text.h"

#include <string.h>

typedef struct GreekLetter {
    const char *character, *name;
} GreekLetter;

static const GreekLetter greek_letters[] = {
    {"α", "alpha"},      {"β", "beta"},      {"γ", "gamma"}, {"δ", "delta"},   {"ε", "epsilon"}, {"ϵ", "epsilon"},
    {"ζ", "zeta"},       {"η", "eta"},       {"θ", "theta"}, {"ϑ", "theta"},   {"ι", "iota"},    {"κ", "kappa"},
    {"λ", "lambda"},     {"\u03BC", "mu"},   {"ν", "nu"},    {"\u00B5", "mu"}, {"ξ", "xi"},      {"π", "pi"},
    {"ρ", "rho"},        {"σ", "sigma"},     {"τ", "tau"},   {"υ", "upsilon"}, {"φ", "phi"},     {"ϕ", "phi"},
    {"χ", "chi"},        {"ψ", "psi"},       {"ω", "omega"}, {"Γ", "Gamma"},   {"Δ", "Delta"},   {"Θ", "Theta"},
    {"Λ", "Lambda"},     {"Ξ", "Xi"},        {"Π", "Pi"},    {"Σ", "Sigma"},   {"Φ", "Phi"},     {"Ψ", "Psi"},
    {"\u03A9", "Omega"}, {"\u2126", "Omega"}};

/* LaTeX commands that change only how a name looks. */
static const char *const fonts[] = {"\\mathrm", "\\mathit", "\\mathbf", "\\operatorname", "\\textrm", "\\text", "\\rm"};

bool span_is(Span span, const char *word) {
    return strlen(word) == span.length && (span.length == 0 || memcmp(span.bytes, word, span.length) == 0);
}

const char *span_string(Scope *scope, Span span) {
    return memcpy(NEW(scope, char, span.length + 1), span.bytes, span.length);
}

bool is_digit(char byte) {
    return byte >= '0' && byte <= '9';
}

static bool is_letter(char byte) {
    return (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z');
}

bool is_name_byte(char byte) {
    return is_letter(byte) || is_digit(byte) || byte == '_';
}

static size_t count_letters(const char *text) {
    size_t count = 0;
    while (is_letter(text[count]))
        count++;
    return count;
}

size_t match_word(const char *text, const char *word) {
    size_t length = 0;
    for (; word[length] != '\0'; length++)
        if (text[length] != word[length])
            return 0;
    return word[0] == '\\' && is_letter(word[length - 1]) && is_letter(text[length]) ? 0 : length;
}

size_t match_any(const char *text, const char *const *words, size_t count) {
    size_t length = 0;
    for (size_t i = 0; i < count && length == 0; i++)
        length = match_word(text, words[i]);
    return length;
}

size_t match_character(const char *text, uint32_t *code) {
    const unsigned char first = (unsigned char)text[0];
    *code = first;
    if (first < 0x80)
        return first != 0;
    if (first < 0xC2 || first > 0xF4)
        return 0;
    const size_t length = first < 0xE0 ? 2 : first < 0xF0 ? 3 : 4;
    *code &= 0x7FU >> length;
    for (size_t i = 1; i < length; i++) {
        if (((unsigned char)text[i] & 0xC0U) != 0x80U)
            return 0;
        *code = *code << 6U | ((unsigned char)text[i] & 0x3FU);
    }
    return length;
}

size_t match_blank(const char *text) {
    uint32_t code = 0;
    const size_t length = match_character(text, &code);
    const bool plain = code == ' ' || code == '\t' || code == '\f' || code == '\v';
    const bool typographic = (code >= 0x2000 && code <= 0x200A) || code == 0x205F || code == 0x3000;
    const bool no_break = code == 0xA0 || code == 0x202F;
    return plain || typographic || no_break ? length : 0;
}

/* An accented Latin letter or a Cyrillic one. */
static size_t match_other_letter(const char *text) {
    uint32_t code = 0;
    const size_t length = match_character(text, &code);
    const bool latin = code >= 0xC0 && code <= 0x24F && code != 0xD7 && code != 0xF7;
    return latin || (code >= 0x400 && code <= 0x4FF) ? length : 0;
}

/* A Greek letter, as a character or as a command. */
static size_t match_greek(const char *text, const char **name) {
    if (*text != '\\' && (unsigned char)*text < 0x80)
        return 0;
    const size_t skipped = strncmp(text, "\\var", 4) == 0 ? 4 : 1;
    const Span command = {text + skipped, *text == '\\' ? count_letters(text + skipped) : 0};
    for (size_t i = 0; i < COUNT_OF(greek_letters); i++) {
        *name = greek_letters[i].name;
        const size_t length =
            span_is(command, *name) ? skipped + command.length : match_word(text, greek_letters[i].character);
        if (length > 0)
            return length;
    }
    return 0;
}

/* Adds one letter, digit or underscore. */
static size_t add_letter(Text *name, const char *text, bool greek_too) {
    const char *greek = NULL;
    size_t length = is_name_byte(*text) ? 1 : match_other_letter(text);
    if (length > 0)
        text_append(name, text, length);
    else if (greek_too && (length = match_greek(text, &greek)) > 0)
        text_add(name, "%s", greek);
    return length;
}

/* Adds the letters of {p}, {\mathrm{p}} or \mathrm{p}. Returns 0 if the braces hold more than a name. */
static size_t add_braced(Text *name, const char *text) {
    const char *at = text + match_any(text, fonts, COUNT_OF(fonts));
    if (*at != '{')
        return 0;
    size_t depth = 0;
    do {
        size_t length = match_any(at, fonts, COUNT_OF(fonts));
        if (*at == '{' || *at == '}' || *at == ' ')
            length = 1;
        if (length == 0 && (length = add_letter(name, at, true)) == 0)
            return 0;
        depth += *at == '{';
        depth -= *at == '}';
        at += length;
    } while (depth > 0);
    return (size_t)(at - text);
}

static size_t add_lowered_digits(Text *name, const char *text) {
    size_t total = 0, length = 0;
    for (uint32_t code = 0; (length = match_character(text + total, &code)) > 0 && code >= 0x2080 && code <= 0x2089;
         total += length)
        text_add(name, "%s%u", total == 0 ? "_" : "", code - 0x2080);
    return total;
}

/* Adds the rest of a name, which a subscript in braces or in lowered digits ends. A Greek letter starts a new name,
 * as in 2ζω, unless it is a subscript. */
static const char *add_rest(Text *name, const char *at) {
    for (;;) {
        const size_t kept = name->length;
        const bool subscript = kept > 0 && name->bytes[kept - 1] == '_';
        size_t length = subscript ? add_braced(name, at) : add_lowered_digits(name, at);
        if (length > 0)
            return at + length;
        name->length = kept;
        length = add_letter(name, at, subscript);
        if (length == 0)
            return at;
        at += length;
    }
}

static const char *add_name(Text *name, const char *at) {
    const char *greek = NULL;
    size_t length = match_greek(at, &greek);
    if (length > 0) {
        text_add(name, "%s", greek);
        const char *next = at + length;
        const bool times_s = next[0] == 's' && !is_name_byte(next[1]);
        return times_s || (strcmp(greek, "pi") == 0 && *next != '_') ? next : add_rest(name, next);
    }
    if (*at != '\\')
        return add_rest(name, at);
    length = add_braced(name, at);
    return length > 0 && at[length] == '_' ? add_rest(name, at + length) : at + length;
}

size_t match_name(Scope *scope, const char *text, Span *name) {
    size_t plain = 0;
    while (is_name_byte(text[plain]))
        plain++;
    const bool ascii_next = (unsigned char)text[plain] < 0x80;
    if (is_digit(*text) || (plain == 0 && ascii_next && *text != '\\'))
        return 0;
    *name = (Span){text, plain};
    if (plain > 0 && ascii_next && text[plain - 1] != '_')
        return plain;
    Text spelt = {.scope = scope};
    const char *end = add_name(&spelt, text);
    *name = (Span){text_string(&spelt), spelt.length};
    return spelt.length > 0 && !is_digit(name->bytes[0]) ? (size_t)(end - text) : 0;
}
