/* From a model to what its exported code holds, with the errors of each stage measured. */
#ifndef FITTING_FIRMWARE_H
#define FITTING_FIRMWARE_H

#include "bilin/export.h"
#include "fitting/stand_in.h"
#include "fitting/trial.h"

typedef struct Firmware {
    bilin_code_kind kind;
    const Form *model;
    bilin_sampling sampling; /* with its delay model settled */
    bool relative;
    StandIn stand_in;
    Program program; /* in double precision for a table of biquads */
    Biquads biquads;
    Trial trial;           /* of single precision */
    Band sampled_band;     /* the frequencies that the step serves well */
    double sampling_error; /* the discrete response against the model's own there, as a share of the largest gain */
} Firmware;

/* Warns or fails where the fit or the precision falls short. The scope's result must have been started. */
Firmware firmware_of(Algebra *algebra, const Block *block, const bilin_sampling *sampling,
                     const bilin_export_request *request);

#endif
