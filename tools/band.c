#include "band.h"

#include "values.h"

#include <string.h>

void read_band(const Arguments *arguments, double *low, double *high) {
    const char *band = value_of(arguments, OPTION_BAND);
    if (!band)
        return;
    const Words ends = split(band, ':');
    if (ends.count != 2)
        refuse_value(OPTION_BAND, band, "expected LO:HI, as in 0.1:100 or 20Hz:20kHz");
    *low = read_positive(OPTION_BAND, ends.items[0], FREQUENCY);
    *high = read_positive(OPTION_BAND, ends.items[1], FREQUENCY);
    if (*low >= *high)
        refuse_value(OPTION_BAND, band, "the low end must be below the high end");
}

static bool names_hertz(const char *text) {
    return text && (strstr(text, "Hz") || strstr(text, "hz"));
}

bool speaks_hertz(const Arguments *arguments) {
    return names_hertz(value_of(arguments, OPTION_BAND)) || names_hertz(value_of(arguments, OPTION_AT_FREQUENCIES));
}

bilin_fit_request read_fit_request(const Arguments *arguments) {
    bilin_fit_request request = {.tolerance = positive_option(arguments, OPTION_FIT_TOLERANCE, PLAIN_NUMBER),
                                 .relative = given(arguments, OPTION_RELATIVE),
                                 .order = count_option(arguments, OPTION_ORDER)};
    read_band(arguments, &request.low, &request.high);
    return request;
}
