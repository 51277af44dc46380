/* bilin: A-stable discrete models, time responses and stability verdicts for any transfer function.
 *
 * Every function that can fail returns a bilin_status, writes its result through its next-to-last argument (NULL on
 * failure) and takes a bilin_report last. Every result is released with bilin_free. The library never prints or exits,
 * and any number of threads may read one model at once.
 */
#ifndef BILIN_H
#define BILIN_H

#include "bilin/analysis.h"
#include "bilin/diagram.h"
#include "bilin/discrete.h"
#include "bilin/export.h"
#include "bilin/fit.h"
#include "bilin/model.h"
#include "bilin/plot.h"
#include "bilin/response.h"
#include "bilin/status.h"
#include "bilin/table.h"

#endif
