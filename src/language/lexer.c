#include "language/lexer.h"

#include "base/text.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct Symbol {
    const char *spelling;
    TokenKind kind;
} Symbol;

/* A spelling comes before any that it starts with. */
static const Symbol symbols[] = {
    {"(", TOKEN_OPEN},           {")", TOKEN_CLOSE},          {"+", TOKEN_PLUS},          {"-", TOKEN_MINUS},
    {"**", TOKEN_POWER},         {"*", TOKEN_TIMES},          {"/", TOKEN_DIVIDE},        {"^", TOKEN_POWER},
    {"=", TOKEN_EQUALS},         {",", TOKEN_COMMA},          {";", TOKEN_SEMICOLON},     {"[", TOKEN_OPEN},
    {"]", TOKEN_CLOSE},          {"{", TOKEN_OPEN},           {"}", TOKEN_CLOSE},         {".*", TOKEN_TIMES},
    {"./", TOKEN_DIVIDE},        {".^", TOKEN_POWER},         {":=", TOKEN_EQUALS},       {"−", TOKEN_MINUS},
    {"–", TOKEN_MINUS},          {"\u2010", TOKEN_MINUS},     {"\u2011", TOKEN_MINUS},    {"·", TOKEN_TIMES},
    {"⋅", TOKEN_TIMES},          {"∙", TOKEN_TIMES},          {"•", TOKEN_TIMES},         {"×", TOKEN_TIMES},
    {"∗", TOKEN_TIMES},          {"÷", TOKEN_DIVIDE},         {"\u2215", TOKEN_DIVIDE},   {"\u2044", TOKEN_DIVIDE},
    {"√", TOKEN_ROOT},           {"\\cdot", TOKEN_TIMES},     {"\\times", TOKEN_TIMES},   {"\\ast", TOKEN_TIMES},
    {"\\div", TOKEN_DIVIDE},     {"\\sqrt", TOKEN_ROOT},      {"\\frac", TOKEN_FRACTION}, {"\\dfrac", TOKEN_FRACTION},
    {"\\tfrac", TOKEN_FRACTION}, {"\\cfrac", TOKEN_FRACTION}, {"\\{", TOKEN_OPEN},        {"\\}", TOKEN_CLOSE}};

static const char *const minus_signs[] = {"-", "−", "–"};
static const char *const continuations[] = {"...", "…", "\\\n"};
static const char *const raised_digits[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
static const char *const latex_spaces[] = {"\\,", "\\;", "\\:", "\\ ", "\\quad", "\\qquad"};
static const char *const single_quotes[] = {"'", "‘", "’"};
static const char *const double_quotes[] = {"\"", "“", "”"};
static const char *const primes[] = {"'", ".'", "’", "′"};
static const char *const latex_functions[] = {"\\exp",  "\\ln",   "\\log",  "\\sinh",   "\\cosh",
                                              "\\tanh", "\\coth", "\\sech", "\\csch",   "\\sin",
                                              "\\cos",  "\\tan",  "\\min",  "\\arctan", "\\max"};

/* Typesetting that means nothing, and invisible characters. */
static const char *const ornaments[] = {"$",
                                        "\\left",
                                        "\\right",
                                        "\\bigl",
                                        "\\bigr",
                                        "\\Bigl",
                                        "\\Bigr",
                                        "\\big",
                                        "\\Big",
                                        "\\bigg",
                                        "\\Bigg",
                                        "\\!",
                                        "\\[",
                                        "\\]",
                                        "\\(",
                                        "\\)",
                                        "\\displaystyle",
                                        "\\begin{equation}",
                                        "\\end{equation}",
                                        "\\begin{equation*}",
                                        "\\end{equation*}",
                                        "\u200B",
                                        "\u2061",
                                        "\uFEFF"};

static Place place_at(const Token *token, const char *at) {
    const Document *document = token->place.document;
    return (Place){document, (size_t)(at - document->code)};
}

/* Skips what may follow "..." on its line. */
static const char *skip_continuation(Scope *scope, const Token *token, const char *at) {
    for (size_t length = 0; (length = match_blank(at)) > 0;)
        at += length;
    if (*at != '\n' && *at != '\0' && *at != '#' && *at != '%')
        place_fail(scope, place_at(token, at), "... must end its line; start a comment after it with #");
    return at;
}

/* Skips blanks, comments and ornaments, and sets the token's gap. */
static const char *skip_gap(Scope *scope, Token *token, const char *at) {
    bool joined = false, line_is_empty = false;
    for (;;) {
        const bool unusual = *at == '\\' || *at == '$' || *at == '.' || (unsigned char)*at >= 0x80;
        size_t length = *at == ' ' ? 1 : *at > ' ' && !unusual ? 0 : match_blank(at);
        Gap gap = GAP_SPACE;
        if (*at == '\n') {
            gap = joined ? GAP_SPACE : line_is_empty ? GAP_EMPTY_LINE : GAP_LINE;
            line_is_empty = true;
            at++;
        } else if (*at == '#' || *at == '%') {
            line_is_empty = false;
            at += strcspn(at, "\n");
        } else if (length > 0 || (unusual && (length = match_any(at, latex_spaces, COUNT_OF(latex_spaces))) > 0)) {
            at += length;
        } else if (unusual && (length = match_any(at, continuations, COUNT_OF(continuations))) > 0) {
            joined = true;
            at = *at == '\\' ? at + length : skip_continuation(scope, token, at + length);
        } else if (unusual && (length = match_any(at, ornaments, COUNT_OF(ornaments))) > 0) {
            gap = GAP_NONE;
            at += length;
        } else {
            return at;
        }
        token->gap = gap > token->gap ? gap : token->gap;
    }
}

static const char *skip_digits(const char *at) {
    while (is_digit(*at))
        at++;
    return at;
}

/* The value of a number's text, in which `minus` is the sign of the exponent, however that is spelt. */
static double number_value(Scope *scope, const Token *token, const char *start, const char *end, Span minus) {
    char small[64]; /* holds nearly every number, so that reading one allocates nothing */
    char *digits = (size_t)(end - start) < sizeof small ? small : NEW(scope, char, (size_t)(end - start) + 1);
    size_t length = 0;
    for (const char *at = start; at < end; at += at == minus.bytes ? minus.length : 1)
        digits[length++] = (char)(at == minus.bytes ? '-' : *at);
    digits[length] = '\0';
    errno = 0;
    const double value = strtod(digits, NULL);
    if (errno == ERANGE && (isinf(value) || value == 0))
        place_fail(scope, token->place, "this number is too %s for double precision; rescale the model's units",
                   value == 0 ? "small" : "large");
    return value;
}

static const char *read_numeral(Scope *scope, Token *token, const char *start) {
    const char *end = skip_digits(start);
    if (*end == '.' && match_word(end, "...") == 0)
        end = skip_digits(end + 1);
    Span minus = {0};
    if (*end == 'e' || *end == 'E') {
        const size_t negative = match_any(end + 1, minus_signs, COUNT_OF(minus_signs));
        const char *exponent = end + 1 + (end[1] == '+' ? 1 : negative);
        if (is_digit(*exponent)) {
            minus = (Span){negative > 0 ? end + 1 : NULL, negative};
            token->text = (Span){end, exponent > end + 1 ? 1 : (size_t)(skip_digits(exponent) - end)};
            end = skip_digits(exponent);
        }
    }
    token->kind = TOKEN_NUMBER;
    token->number = number_value(scope, token, start, end, minus);
    Span unit = {0};
    if ((*end == 'j' || *end == 'i') && match_name(scope, end, &unit) == 1) {
        token->kind = TOKEN_IMAGINARY;
        token->text = (Span){end++, 1};
    }
    return end;
}

static const char *read_superscript(Token *token, const char *start) {
    const size_t negative = match_word(start, "⁻");
    const char *digits = start + (negative > 0 ? negative : match_word(start, "⁺")), *at = digits;
    double value = 0;
    for (size_t digit = 0; digit < COUNT_OF(raised_digits);) {
        const size_t length = match_word(at, raised_digits[digit]);
        value = length > 0 ? 10 * value + (double)digit : value;
        digit = length > 0 ? 0 : digit + 1;
        at += length;
    }
    token->kind = TOKEN_SUPERSCRIPT;
    token->number = negative > 0 ? -value : value;
    return at > digits && isfinite(value) ? at : NULL;
}

static const char *read_string(Scope *scope, Token *token, const char *at, const char *const *quotes, size_t count) {
    size_t length = match_any(at, quotes, count);
    if (length == 0)
        return NULL;
    const char *start = at + length;
    for (at = start; (length = match_any(at, quotes, count)) == 0; at++)
        if (*at == '\0' || *at == '\n')
            place_fail(scope, token->place, "this quote is never closed; add another at the end of the text");
    token->kind = TOKEN_STRING;
    token->text = (Span){start, (size_t)(at - start)};
    return at + length;
}

static const char *read_symbol(Token *token, const char *at) {
    for (size_t i = 0; i < COUNT_OF(symbols); i++) {
        const size_t length = *at == *symbols[i].spelling ? match_word(at, symbols[i].spelling) : 0;
        if (length > 0) {
            token->kind = symbols[i].kind;
            if (token->kind == TOKEN_OPEN || token->kind == TOKEN_CLOSE)
                token->bracket = at[length - 1];
            return at + length;
        }
    }
    return NULL;
}

/* Adds the rest of a dotted name, such as R1.p.i. */
static const char *read_members(Scope *scope, Token *token, const char *at) {
    Text whole = {.scope = scope};
    Span member = {0};
    for (size_t length = 0; *at == '.' && (length = match_name(scope, at + 1, &member)) > 0; at += 1 + length) {
        if (whole.length == 0)
            text_append(&whole, token->text.bytes, token->text.length);
        text_append(&whole, ".", 1);
        text_append(&whole, member.bytes, member.length);
        token->text = (Span){whole.bytes, whole.length};
    }
    return at;
}

static const char *read_name(Scope *scope, Token *token, const char *at) {
    size_t length = *at == '\\' ? match_any(at, latex_functions, COUNT_OF(latex_functions)) : 0;
    if (length > 0)
        token->text = (Span){at + 1, length - 1};
    else
        length = match_name(scope, at, &token->text);
    token->kind = TOKEN_NAME;
    return length > 0 ? read_members(scope, token, at + length) : NULL;
}

static _Noreturn void refuse_character(Scope *scope, const Token *token, const char *at) {
    uint32_t code = 0;
    const size_t length = match_character(at, &code);
    Span command = {0};
    if (*at == '\\' && match_name(scope, at + 1, &command) > 0)
        place_fail(scope, token->place, "the LaTeX command \\%s is not known here; write it in plain text",
                   clipped(scope, span_string(scope, command)));
    if (length == 0)
        place_fail(scope, token->place, "byte 0x%02X is not UTF-8; retype it", (unsigned char)*at);
    if (code < ' ' || (code >= 0x7F && code < 0xA0))
        place_fail(scope, token->place, "unexpected control character U+%04X; is this a text file?", code);
    place_fail(scope, token->place, "unexpected character '%.*s'; remove it, or start a comment with #", (int)length,
               at);
}

static const char *read_token(Scope *scope, Token *token, const char *at, bool after_operand) {
    if (*at == '\0')
        return at;
    if (is_digit(*at) || (*at == '.' && is_digit(at[1])))
        return read_numeral(scope, token, at);
    const char *end = is_name_byte(*at) ? NULL : read_symbol(token, at);
    if (end == NULL)
        end = read_name(scope, token, at);
    if (end != NULL)
        return end;
    const size_t prime = after_operand && token->gap == GAP_NONE ? match_any(at, primes, COUNT_OF(primes)) : 0;
    if (prime > 0) {
        token->kind = TOKEN_PRIME;
        return at + prime;
    }
    end = read_string(scope, token, at, single_quotes, COUNT_OF(single_quotes));
    if (end == NULL)
        end = read_string(scope, token, at, double_quotes, COUNT_OF(double_quotes));
    if (end == NULL)
        end = read_superscript(token, at);
    if (end == NULL)
        refuse_character(scope, token, at);
    return end;
}

Token token_first(Scope *scope, const Document *document) {
    return token_after(scope, &(Token){.kind = TOKEN_SEMICOLON, .place = {document, 0}});
}

Token token_after(Scope *scope, const Token *previous) {
    Token token = {.place = {previous->place.document, previous->end}};
    const char *at = skip_gap(scope, &token, token.place.document->code + previous->end);
    if (*at != '\0') /* the end is best shown just after the last token */
        token.place = place_at(&token, at);
    token.command = *at == '\\';
    token.end = place_at(&token, read_token(scope, &token, at, token_ends_operand(previous))).offset;
    return token;
}

const char *token_description(Scope *scope, const Token *token) {
    if (token->kind == TOKEN_END)
        return "the end";
    const Span written = {token->place.document->code + token->place.offset, token->end - token->place.offset};
    return text_format(scope, "'%s'", clipped(scope, span_string(scope, written)));
}

bool token_ends_operand(const Token *token) {
    const TokenKind kind = token->kind;
    return kind == TOKEN_NUMBER || kind == TOKEN_IMAGINARY || kind == TOKEN_SUPERSCRIPT || kind == TOKEN_NAME ||
           kind == TOKEN_PRIME || kind == TOKEN_CLOSE;
}
