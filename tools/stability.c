#include "commands.h"
#include "json.h"
#include "models.h"
#include "report.h"
#include "sampling.h"

#include <math.h>

static void write_json(const bilin_stability *stability, bool discrete) {
    json_open_object(NULL);
    json_string("verdict", bilin_verdict_name(stability->verdict));
    json_count("unstable_roots", stability->unstable_roots);
    json_string("reason", stability->reason);
    if (discrete)
        json_number("spectral_radius", stability->spectral_radius);
    json_close_object();
}

static void write_report(const bilin_stability *stability, bool discrete) {
    report_line("verdict", "%s", bilin_verdict_name(stability->verdict));
    report_line("unstable roots", "%s", count_text(stability->unstable_roots));
    if (discrete && isfinite(stability->spectral_radius))
        report_line("spectral radius", "%.10g", stability->spectral_radius);
    report_prose("reason", stability->reason);
}

static ExitStatus run(const Arguments *arguments) {
    require_step_for_sampling(arguments);
    const bilin_sampling sampling = read_sampling(arguments);
    bilin_stability *stability;
    check(bilin_find_stability(read_model(arguments), &sampling, &stability, messages()));
    keep(stability);
    const bool discrete = sampling.step > 0 || !isnan(stability->spectral_radius);
    if (given(arguments, OPTION_JSON))
        write_json(stability, discrete);
    else
        write_report(stability, discrete);
    if (stability->verdict == BILIN_UNSTABLE || stability->verdict == BILIN_MARGINAL)
        return EXIT_NOT_STABLE;
    return status_of_deciding(stability->verdict);
}

const Command stability_command = {
    .name = "stability",
    .summary = "The verdict on the model as it stands, and why",
    .options = MODEL_OPTIONS | SAMPLING_OPTIONS,
    .examples = {"bilin stability 'feedback(2*exp(-s)/(s+1))'",
                 "bilin stability 'feedback(10/s)' --dt 0.1 --method zoh"},
    .run = run,
};
