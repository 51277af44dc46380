/* The shortest decimal that reads back as a given double.
 *
 * The reals that round to a double form an interval. Scaled by the power of ten that makes it between 1 and 10 long, it
 * holds at least one integer and at most one multiple of ten, as in Giulietti's Schubfach method. That multiple is the
 * shortest decimal; without it, the integer nearest the double is. The scaling is done in fixed point, and the few
 * doubles for which its error could matter are left to the C library. */
#include "bilin/status.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    FRACTION_BITS = DBL_MANT_DIG - 1,
    LEAST_EXPONENT = DBL_MIN_EXP - DBL_MANT_DIG, /* of a double's last bit */
    POWER_STRIDE = 27,                           /* 5^27 < 2^64 */
    LEAST_POWER = -11 * POWER_STRIDE,
    LEAST_PLAIN_EXPONENT = -4, /* as in printf's %g */
    SCALING_ERROR = 16         /* in units of 2^-64; the truncations add up to less than 4 */
};

static const uint64_t EIGHT_PLACES = 100000000;

/* 128 bits: an integer, or a number with 64 bits on each side of the point. */
typedef struct Wide {
    uint64_t high, low;
} Wide;

/* digits * 10^exponent */
typedef struct Scientific {
    uint64_t digits;
    int exponent;
} Scientific;

/* The leading 128 bits of 10^LEAST_POWER, and of every POWER_STRIDE-th power after it. */
static const Wide POWERS_OF_TEN[] = {
    {0xA76C582338ED2621, 0xAF2AF2B80AF6F24E}, {0x873E4F75E2224E68, 0x5A7744A6E804A291},
    {0xDA7F5BF590966848, 0xAF39A475506A899E}, {0xB080392CC4349DEC, 0xBD8D794D96AACFB3},
    {0x8E938662882AF53E, 0x547EB47B7282EE9C}, {0xE65829B3046B0AFA, 0x0CB4A5A3112A5112},
    {0xBA121A4650E4DDEB, 0x92F34D62616CE413}, {0x964E858C91BA2655, 0x3A6A07F8D510F86F},
    {0xF2D56790AB41C2A2, 0xFAE27299423FB9C3}, {0xC428D05AA4751E4C, 0xAA97E14C3C26B886},
    {0x9E74D1B791E07E48, 0x775EA264CF55347D}, {0x8000000000000000, 0x0000000000000000},
    {0xCECB8F27F4200F3A, 0x0000000000000000}, {0xA70C3C40A64E6C51, 0x999090B65F67D924},
    {0x86F0AC99B4E8DAFD, 0x69A028BB3DED71A3}, {0xDA01EE641A708DE9, 0xE80E6F4820CC9495},
    {0xB01AE745B101E9E4, 0x5EC05DCFF72E7F8F}, {0x8E41ADE9FBEBC27D, 0x14588F13BE847307},
    {0xE5D3EF282A242E81, 0x8F1668C8A86DA5FA}, {0xB9A74A0637CE2EE1, 0x6D953E2BD7173692},
    {0x95F83D0A1FB69CD9, 0x4ABDAF101564F98E}, {0xF24A01A73CF2DCCF, 0xBC633B39673C8CEC},
    {0xC3B8358109E84F07, 0x0A862F80EC4700C8}, {0x9E19DB92B4E31BA9, 0x6C07A2C26A8346D1}};

static const uint64_t POWERS_OF_FIVE[POWER_STRIDE] = {1,
                                                      5,
                                                      25,
                                                      125,
                                                      625,
                                                      3125,
                                                      15625,
                                                      78125,
                                                      390625,
                                                      1953125,
                                                      9765625,
                                                      48828125,
                                                      244140625,
                                                      1220703125,
                                                      6103515625,
                                                      30517578125,
                                                      152587890625,
                                                      762939453125,
                                                      3814697265625,
                                                      19073486328125,
                                                      95367431640625,
                                                      476837158203125,
                                                      2384185791015625,
                                                      11920928955078125,
                                                      59604644775390625,
                                                      298023223876953125,
                                                      1490116119384765625};

static Wide multiply(uint64_t a, uint64_t b) {
#ifdef __SIZEOF_INT128__
    return (Wide){(uint64_t)((__uint128_t)a * b >> 64), a * b};
#else
    const uint64_t a0 = (uint32_t)a, a1 = a >> 32, b0 = (uint32_t)b, b1 = b >> 32;
    const uint64_t middle = a1 * b0 + (a0 * b0 >> 32);
    return (Wide){a1 * b1 + (middle >> 32) + ((a0 * b1 + (uint32_t)middle) >> 32), a * b};
#endif
}

static Wide add(Wide a, Wide b) {
    return (Wide){a.high + b.high + (a.low + b.low < a.low), a.low + b.low};
}

static Wide subtract(Wide a, Wide b) {
    return (Wide){a.high - b.high - (a.low < b.low), a.low - b.low};
}

/* The floor of a * b / 2^64. */
static Wide multiply_wide(Wide a, uint64_t b) {
    return add(multiply(a.high, b), (Wide){0, multiply(a.low, b).high});
}

/* By 1 to 63 bits. */
static Wide shift_down(Wide a, int bits) {
    return (Wide){a.high >> bits, a.high << (64 - bits) | a.low >> bits};
}

/* These are the floors of logarithms, exactly, over the range of doubles. */
static int log2_of_power_of_ten(int exponent) {
    return exponent * 1741647 >> 19;
}

static int log10_of_power_of_two(int exponent, bool three_quarters) {
    return (exponent * 1262611 - (three_quarters ? 524031 : 0)) >> 22;
}

/* 10^exponent is the result times 2^*scale. Its top bit, or the one after it, is set. */
static Wide power_of_ten(int exponent, int *scale) {
    const int index = (exponent - LEAST_POWER) / POWER_STRIDE, rest = (exponent - LEAST_POWER) % POWER_STRIDE;
    const int spare = __builtin_clzll(POWERS_OF_FIVE[rest]);
    *scale = log2_of_power_of_ten(exponent - rest) - 127 + rest - spare + 64;
    return multiply_wide(POWERS_OF_TEN[index], POWERS_OF_FIVE[rest] << spare);
}

static bool is_near_zero(uint64_t fraction) {
    return fraction + SCALING_ERROR <= 2 * SCALING_ERROR;
}

/* For a positive, finite value. Returns false if an end of its interval is too near an integer to tell the side. */
static bool find_by_scaling(double value, Scientific *shortest) {
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    const uint64_t unit = (uint64_t)1 << FRACTION_BITS, fraction = bits % unit;
    const int binade = (int)(bits / unit), exponent = LEAST_EXPONENT + (binade > 0 ? binade - 1 : 0);
    const bool lopsided = fraction == 0 && binade > 1; /* the double below is half as far as the one above */
    shortest->exponent = log10_of_power_of_two(exponent, lopsided);

    int scale = 0;
    const Wide power = power_of_ten(-shortest->exponent, &scale);
    const int shift = exponent + scale + 128; /* from 1 to 5 */
    const Wide middle = multiply_wide(power, (binade > 0 ? unit + fraction : fraction) << shift);
    const Wide half_gap = shift_down(shift_down(power, 32), 33 - shift);
    const Wide top = add(middle, half_gap), bottom = subtract(middle, lopsided ? shift_down(half_gap, 1) : half_gap);
    if (is_near_zero(top.low) || is_near_zero(bottom.low))
        return false;

    const uint64_t round = top.high / 10 * 10, half = (uint64_t)1 << 63;
    const uint64_t nearest = middle.high + (is_near_zero(middle.low - half) ? middle.high % 2 : middle.low > half);
    shortest->digits = round > bottom.high ? round : nearest + (nearest <= bottom.high);
    return true;
}

/* No text that is read here holds a decimal mark, so the locale does not count. */
static Scientific find_by_trial(double value) {
    for (int count = DBL_DIG;; count++) {
        char text[2 * BILIN_NUMBER_SIZE];
        snprintf(text, sizeof text, "%.*e", count - 1, value);
        const char *mark = strrchr(text, 'e');
        Scientific trial = {0, (int)strtol(mark + 1, NULL, 10) - (count - 1)};
        for (const char *at = text; at < mark; at++)
            trial.digits = *at >= '0' && *at <= '9' ? 10 * trial.digits + (uint64_t)(*at - '0') : trial.digits;
        snprintf(text, sizeof text, "%llue%d", (unsigned long long)trial.digits, trial.exponent);
        if (count == DBL_DECIMAL_DIG || strtod(text, NULL) == value)
            return trial;
    }
}

/* Splits a number below 10^8 into halves, quarters and digits, side by side in one word. The first is the low byte. */
static inline uint64_t eight_digits(uint64_t number) {
    const uint64_t halves = number / 10000 | number % 10000 << 32;
    const uint64_t hundreds = halves * 10486 >> 20 & 0x0000007F0000007F;
    const uint64_t quarters = hundreds | (halves - 100 * hundreds) << 16;
    const uint64_t tens = quarters * 103 >> 10 & 0x000F000F000F000F;
    return tens | (quarters - 10 * tens) << 8;
}

static void write_eight_digits(uint64_t digits, char *text) {
    uint64_t characters = digits + 0x3030303030303030;
    if (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)
        characters = __builtin_bswap64(characters);
    memcpy(text, &characters, sizeof characters);
}

/* Writes a number of DBL_DECIMAL_DIG digits. Returns their count without the zeros at the end. */
static int write_digits(uint64_t digits, char *text) {
    const uint64_t leading = digits / EIGHT_PLACES;
    const uint64_t early = eight_digits(leading % EIGHT_PLACES), late = eight_digits(digits % EIGHT_PLACES);
    text[0] = (char)('0' + leading / EIGHT_PLACES);
    write_eight_digits(early, text + 1);
    write_eight_digits(late, text + 9);
    return late != 0 ? 17 - __builtin_clzll(late) / 8 : early != 0 ? 9 - __builtin_clzll(early) / 8 : 1;
}

static char *write_exponent(int exponent, char *text) {
    const int size = abs(exponent);
    *text++ = 'e';
    *text++ = exponent < 0 ? '-' : '+';
    if (size >= 100)
        *text++ = (char)('0' + size / 100);
    *text++ = (char)('0' + size / 10 % 10);
    *text++ = (char)('0' + size % 10);
    return text;
}

/* Lays the number out as %g does at a precision of DBL_DIG, or of all its digits if they are more. Returns the end. */
static char *write_number(Scientific number, char *text) {
    int exponent = number.exponent + DBL_DECIMAL_DIG - 1; /* of the first digit */
    for (; number.digits < EIGHT_PLACES * EIGHT_PLACES; exponent--)
        number.digits *= 10;
    if (exponent >= LEAST_PLAIN_EXPONENT && exponent < 0) {
        memcpy(text, "0.000", sizeof "0.000");
        text += 1 - exponent;
        return text + write_digits(number.digits, text);
    }
    const int count = write_digits(number.digits, text + 1);
    const bool plain = exponent >= 0 && (exponent < DBL_DIG || exponent < count);
    const int whole = plain ? exponent + 1 : 1;
    for (int k = 0; k < whole; k++) {
        text[k] = text[k + 1];
        text[k + 1] = '.';
    }
    text += count > whole ? count + 1 : whole;
    return plain ? text : write_exponent(exponent, text);
}

const char *bilin_format_number(double value, char text[BILIN_NUMBER_SIZE]) {
    text[0] = '-';
    char *start = text + (value < 0);
    if (value == 0 || !isfinite(value)) {
        const char *word = value == 0 ? "0" : isnan(value) ? "nan" : "inf";
        memcpy(start, word, strlen(word) + 1);
        return text;
    }
    Scientific shortest;
    if (!find_by_scaling(fabs(value), &shortest))
        shortest = find_by_trial(fabs(value));
    *write_number(shortest, start) = '\0';
    return text;
}
