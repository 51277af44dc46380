/* A finite discrete model as text to paste into firmware or a report, with numbers that read back exactly. */
#ifndef TOOLS_LISTING_H
#define TOOLS_LISTING_H

#include "bilin/discrete.h"

void write_listing(const bilin_coefficients *model);

#endif
