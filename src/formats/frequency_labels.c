#include "formats/frequency_labels.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

/* The first row with one of its words in a heading gives the meaning. */
typedef struct Spelling {
    const char *words; /* in lower case, each between spaces */
    Meaning meaning;
} Spelling;

static const Spelling spellings[] = {
    {" std stdev sigma error err uncertainty coherence delay ", {ROLE_NONE, NULL, 0}},
    {" re real realteil zre zreal rez ", {ROLE_REAL, "", 0}},
    {" im imag zim zimag imz imaginary imagin\u00E4rteil ", {ROLE_IMAGINARY, "", 0}},
    {" rad/s rad/sec rads/s rads/sec radians/s radians/sec radians/second radps ", {ROLE_FREQUENCY, "rad/s", 1}},
    {" krad/s ", {ROLE_FREQUENCY, "krad/s", 1e3}},
    {" hz hertz ", {ROLE_FREQUENCY, "Hz", 2 * M_PI}},
    {" khz kilohertz ", {ROLE_FREQUENCY, "kHz", 2e3 * M_PI}},
    {" megahertz ", {ROLE_FREQUENCY, "MHz", 2e6 * M_PI}},
    {" millihertz ", {ROLE_FREQUENCY, "mHz", 2e-3 * M_PI}},
    {" ghz gigahertz ", {ROLE_FREQUENCY, "GHz", 2e9 * M_PI}},
    {" rpm cpm ", {ROLE_FREQUENCY, "rpm", M_PI / 30}},
    {" db decibel decibels ", {ROLE_GAIN, "dB", M_LN10 / 20}},
    {" deg degs degree degrees grad \u00B0 \u00BA ", {ROLE_PHASE, "degrees", M_PI / 180}},
    {" rad rads radian radians ", {ROLE_PHASE, "radians", 1}},
    {" mrad ", {ROLE_PHASE, "milliradians", 1e-3}},
    {" phase angle arg phi ph pha phz zphz theta winkel \u03C6 \u03B8 ", {ROLE_PHASE, NULL, 0}},
    {" ratio lin linear abs absolute modulus zmod v/v ohm ohms \u03A9 | ", {ROLE_GAIN, "a ratio", 0}},
    {" gain mag magnitude amplitude amp ampl betrag ", {ROLE_GAIN, NULL, 0}},
    {" omega w \u03C9 angular ", {ROLE_FREQUENCY, "rad/s", 1}},
    {" f freq frequency frequencies frequenz fr\u00E9quence frecuencia ", {ROLE_FREQUENCY, NULL, 0}},
};

static const char MINUS_SIGN[] = "\u2212";

/* Spellings that would not survive being split into words, or put in lower case. */
static const char *const RESPELLINGS[][2] = {
    {"MHz", "megahertz"}, {"mHz", "millihertz"}, {"MHZ", "megahertz"},   {"kHz", "khz"},         {"KHz", "khz"},
    {"GHz", "ghz"},       {"dB", "db"},          {"krad/s", "krad/s"},   {"rad/s ", "rad/s"},    {"rad/sec", "rad/s"},
    {"rad_s", "rad/s"},   {"rad s", "rad/s"},    {"rad_per_s", "rad/s"}, {"rad per s", "rad/s"}, {"Z''", "im"},
    {"Z\"", "im"},        {"Z\u2033", "im"},     {"Z'", "re"},           {"Z\u2032", "re"},      {"|", "|"},
    {"\u00B0", "\u00B0"}};

/* A heading's words in lower case, each between spaces. A slash stays only in a unit. */
static const char *words_of(Scope *scope, const char *heading) {
    Text words = {.scope = scope};
    text_add(&words, " ");
    for (const char *at = heading; *at != '\0';) {
        size_t k = 0;
        while (k < COUNT_OF(RESPELLINGS) && strncmp(at, RESPELLINGS[k][0], strlen(RESPELLINGS[k][0])) != 0)
            k++;
        if (k < COUNT_OF(RESPELLINGS)) {
            text_add(&words, " %s ", RESPELLINGS[k][1]);
            at += strlen(RESPELLINGS[k][0]);
            continue;
        }
        const unsigned char byte = (unsigned char)*at;
        const bool hump = at > heading && islower((unsigned char)at[-1]) && isupper(byte);
        const bool in_unit = byte == '/' && at > heading && strchr("sSvV", at[1]) && strchr("dsvDSV", at[-1]);
        text_add(&words, "%s%c", hump ? " " : "", isalpha(byte) || byte >= 0x80 || in_unit ? tolower(byte) : ' ');
        at++;
    }
    text_add(&words, " ");
    return text_string(&words);
}

static bool shares_a_word(Scope *scope, const char *words, const char *list) {
    for (const char *at = list; at[1] != '\0'; at = strchr(at + 1, ' '))
        if (strstr(words, text_format(scope, "%.*s", (int)strcspn(at + 1, " ") + 2, at)) != NULL)
            return true;
    return false;
}

bool column_is_negated(const Column *column) {
    const char *label = column->label + strspn(column->label, " (");
    return *label == '-' || strncmp(label, MINUS_SIGN, strlen(MINUS_SIGN)) == 0;
}

Meaning column_meaning(Scope *scope, const Column *column) {
    const char *words = words_of(scope, text_format(scope, "%s %s ", column->label, column->unit));
    for (const Spelling *spelling = spellings; spelling < spellings + COUNT_OF(spellings); spelling++) {
        if (!shares_a_word(scope, words, spelling->words))
            continue;
        Meaning meaning = spelling->meaning;
        /* "w_rads" is no phase, and "w (mhz)" is not in rad/s. */
        if (meaning.role == ROLE_PHASE &&
            (shares_a_word(scope, words, " freq frequency omega ") || strncmp(words, " w ", 3) == 0))
            return (Meaning){ROLE_FREQUENCY, meaning.factor == 1 ? "rad/s" : NULL, 1};
        if (meaning.role == ROLE_FREQUENCY && strstr(words, " mhz ") != NULL)
            meaning.unit = NULL;
        return meaning;
    }
    return (Meaning){ROLE_NONE, NULL, 0};
}
