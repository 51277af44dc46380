/* The run is made ever longer until each output has come to the network's equilibrium, or plainly never will. */
#include "simulation/settle.h"

#include "model/series.h"
#include "response/ladder.h"
#include "simulation/bdf.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* The metrics are read from a response about this accurate, found with this share of the effort that a report may take.
 */
static const double TOLERANCE = 5e-5, STEP_TOLERANCE = 3e-7, EFFORT = 1.0 / 32;

/* BDF follows a smooth response to its end in fewer steps than this, which a large network is allowed too. */
static const double USUAL_STEPS = 2000;

/* Without an equilibrium, an output has settled once it moves by less than this share of its peak in half the run. */
static const double STILL = 1e-5;

/* An output that has turned this often, and still swings by this share of its peak, oscillates for good. It is shown
 * for the third number of turns. */
enum { ENDLESS_TURNS = 120, SHOWN_TURNS = 16 };
static const double LASTING = 0.5;

/* An output runs away once doubling the time multiplies it by this. */
static const double RUNAWAY = 30;

/* Variable steps cross a quiet time quickly. So a run that has settled goes on this many times as long, or for so many
 * more steps, in case it drifts or leaves an unstable equilibrium. */
static const double AFTERMATH = 1e7;
enum { AFTERMATH_STEPS = 3000 };

enum { CLIMB_LIMIT = 24, RESCALING_LIMIT = 5 };

typedef struct Watch {
    Trajectory trajectory;
    Runner runner;
    double end;   /* how far it was followed */
    double final; /* NaN unless it has settled */
    bool decided;
} Watch;

typedef struct Lookout {
    Rig *rig;
    Watch *watches;
    Integrator *integrator;
    double span;
    const double *peaks; /* of an earlier run, if the states are to be held apart */
    size_t steps;        /* that the integrator has taken */
    bool stopped;        /* it could not go as far as it was asked */
} Lookout;

/* What a trajectory does over a time. */
typedef struct Swings {
    size_t turns;
    double shown;           /* when it makes the turn that ends its picture */
    double low, high, peak; /* low and high over the later half */
} Swings;

static Swings swings_of(const Trajectory *trajectory, double end) {
    Swings swings = {0, INFINITY, INFINITY, -INFINITY, 0};
    double extreme = trajectory_value(trajectory, 0), direction = 0;
    for (double t = 0; t < end;) {
        t = fmin(end, trajectory_stride(trajectory, t, 1));
        const double value = trajectory_value(trajectory, t);
        swings.peak = fmax(swings.peak, fabs(value));
        if ((value - extreme) * direction > 0) {
            extreme = value;
        } else if (fabs(value - extreme) > 0.01 * swings.peak) {
            swings.shown = direction != 0 && ++swings.turns == SHOWN_TURNS ? t : swings.shown;
            direction = value - extreme;
            extreme = value;
        }
        swings.low = t >= end / 2 ? fmin(swings.low, value) : swings.low;
        swings.high = t >= end / 2 ? fmax(swings.high, value) : swings.high;
    }
    return swings;
}

/* The signals' values at rest, found from those at the end of a run; NULL if they are not determined. */
static const double *equilibrium(const Experiment *experiment, const Recording *recording, double t) {
    Scope *scope = experiment->algebra->scope;
    const Network *network = recording->network;
    const Sources sources = experiment_sources(experiment);
    Law *laws = laws_new(scope, network);
    double *gains = NEW(scope, double, network->equations.count);
    for (size_t i = 0; i < network->equations.count; i++) {
        const Equation *equation = &network->equations.items[i];
        if (is_dynamic(equation)) {
            const double gain = equation->kind == EQUATION_STATE ? INFINITY : form_dc_gain(scope, equation->form);
            gains[i] = isinf(gain) ? 1 : gain;
            laws[i] = (Law){gain != 0 ? &gains[i] : NULL, .free_output = isinf(gain)};
        } else if (equation->kind == EQUATION_INPUT || equation->kind == EQUATION_TIME) {
            laws[i].offset[0] = equation->kind == EQUATION_TIME ? t : sources.value(sources.data, equation->input, t);
        }
    }
    Solver *solver = solver_new(scope, network, laws, 1, BILIN_NEWTON);
    memcpy(solver->workshop.values, recording->last, network->signals.count * sizeof(double));
    return solver_is_sound(solver, true, NULL) && solver_solve(solver, NULL) ? solver->workshop.values : NULL;
}

/* An output's start, if initial values put it so near its final value that the change is what is to be shown. */
static double pedestal(const Lookout *lookout, const Trajectory *trajectory, double final) {
    const Network *network = lookout->rig->experiment->original;
    bool given = false;
    for (size_t i = 0; i < network->signals.count; i++)
        given |= network->signals.items[i].given;
    const double change = fabs(final - trajectory->first);
    return given && change < fabs(final) / 2 && change > 10 * trajectory->error ? trajectory->first : 0;
}

static double raised_value(const void *data, double t) {
    const Trajectory *trajectory = data;
    return trajectory_value(trajectory, t) - trajectory->first;
}

static void judge_watch(const Lookout *lookout, Watch *watch, double rest) {
    const Swings swings = swings_of(&watch->trajectory, watch->end);
    const double last = trajectory_value(&watch->trajectory, watch->end);
    const bool still = swings.high - swings.low <= STILL * swings.peak + 3 * watch->trajectory.error;
    const Curve curve = curve_of(&watch->trajectory, watch->end, fabs(rest) <= 1e-12 * swings.peak ? 0 : rest);
    if (watch->end < 6 * lookout->span && swings.turns < ENDLESS_TURNS)
        return;
    /* A run that has hardly begun is still too, so that counts only where there is no equilibrium to go to, or late. */
    const double base = pedestal(lookout, &watch->trajectory, rest);
    if (isfinite(rest) && has_settled(&watch->trajectory, &curve) &&
        (base == 0 || watch->trajectory.capped ||
         fabs(last - rest) < 0.01 * fabs(rest - base) + watch->trajectory.error))
        watch->final = curve.final;
    else if (still && (isnan(rest) || watch->end > 1e6 * lookout->span))
        watch->final = fabs(last) <= 10 * STILL * swings.peak ? 0 : last;
    const double half = fabs(trajectory_value(&watch->trajectory, watch->end / 2));
    watch->decided = !isnan(watch->final) || watch->trajectory.capped ||
                     (swings.turns >= ENDLESS_TURNS && swings.high - swings.low > LASTING * swings.peak) ||
                     (swings.peak > 1e12 && fabs(last) > RUNAWAY * half);
}

static size_t most_steps(const Rig *rig) {
    const double most = (double)rig_most_steps(rig);
    return (size_t)fmax(EFFORT * most + 100, fmin(most / 2, USUAL_STEPS));
}

/* Takes every undecided output on to `end`, and returns a recording that ends there. */
static Recording extend(Lookout *lookout, double end) {
    Rig *rig = lookout->rig;
    Recording recording = {0};
    if (lookout->integrator != NULL) {
        recording = integrator_advance(lookout->integrator, end, most_steps(rig));
        lookout->steps = recording.work.steps;
        lookout->stopped = isfinite(recording.until);
    }
    for (size_t o = 0; o < rig->experiment->output_count; o++) {
        Watch *watch = &lookout->watches[o];
        const Goal goal = {TOLERANCE, 0, false, NULL, 0, EFFORT};
        if (watch->decided || (lookout->integrator != NULL && recording.runs[o].steps == 0))
            continue;
        if (lookout->integrator != NULL) {
            watch->trajectory = trajectory_of_run(rig->runner.scope, &recording.runs[o]);
            watch->trajectory.error = TOLERANCE / 10 * watch->trajectory.peak;
            watch->trajectory.capped = isfinite(recording.until);
        } else if (watch->end == 0) {
            watch->runner = rig_runner(rig, o);
            ladder_build(&watch->trajectory, &watch->runner, &goal, end / 16, end);
        } else {
            ladder_climb(&watch->trajectory, &watch->runner, &goal, end);
        }
        watch->end = lookout->integrator != NULL ? fmin(end, recording.until) : end;
    }
    return lookout->integrator != NULL ? recording : rig->recordings.items[rig->recordings.count - 1];
}

static void keep_watch(void *data) {
    Lookout *lookout = data;
    Rig *rig = lookout->rig;
    const Experiment *experiment = rig->experiment;
    double end = fmin(lookout->span, 8 / rig->runner.fastest);
    if (rig->lumped.network != NULL)
        lookout->integrator = integrator_new(experiment, rig->lumped,
                                             (Accuracy){STEP_TOLERANCE, lookout->peaks, end, rig->runner.break_count,
                                                        rig->runner.breaks, true, lookout->peaks != NULL});
    for (int n = 0, open = true; open && (n < CLIMB_LIMIT || end < 100 * lookout->span); n++, end *= RUNG_RATIO) {
        const Recording recording = extend(lookout, end);
        const double *rest =
            recording.why == NULL && end * RUNG_RATIO > lookout->span ? equilibrium(experiment, &recording, end) : NULL;
        open = false;
        for (size_t o = 0; o < experiment->output_count; o++) {
            Watch *watch = &lookout->watches[o];
            if (!watch->decided && watch->end > 0)
                judge_watch(lookout, watch,
                            rest != NULL ? image_value(recording.images[experiment->outputs[o].signal], rest, 1) : NAN);
            open |= !watch->decided && !watch->trajectory.capped && watch->end > 0;
        }
    }
}

/* How long to show an output that does not settle: for some turns, or until it runs away. */
static Survey survey_restless(const Lookout *lookout, const Watch *watch) {
    const Swings swings = swings_of(&watch->trajectory, watch->end);
    Survey survey = {no_metrics(), fmin(10 * lookout->span, watch->end > 0 ? watch->end : INFINITY),
                     swings.shown / SHOWN_TURNS};
    if (isfinite(swings.shown)) {
        survey.horizon = swings.shown;
        return survey;
    }
    for (double t = watch->end;
         t > lookout->span / 16 && fabs(trajectory_value(&watch->trajectory, t)) >
                                       RUNAWAY / 3 * fabs(trajectory_value(&watch->trajectory, t / 2));
         t /= 1.2)
        survey.horizon = t;
    return survey;
}

/* The metrics are relative to the final value, but the times show the change from the start. */
static Survey survey_settled(const Lookout *lookout, const Watch *watch, const char *name) {
    Scope *scope = lookout->rig->runner.scope;
    Curve curve = curve_of(&watch->trajectory, watch->end, watch->final);
    Survey survey = survey_curve(scope, &curve, 0);
    const double base = pedestal(lookout, &watch->trajectory, watch->final);
    if (base == 0)
        return survey;
    curve.value = raised_value;
    curve.final -= base;
    const Survey change = survey_curve(scope, &curve, 0);
    if (lookout->rig->experiment->request->stimulus == BILIN_STEP &&
        !lookout->rig->experiment->request->without_metrics)
        scope_note(scope,
                   "%s starts at %g, and its metrics are shares of its final value; its change from there rises in "
                   "%.4g s, overshoots by %.3g %% and settles in %.4g s",
                   name, base, change.metrics.rise_time, change.metrics.overshoot, change.metrics.settling_time);
    return (Survey){survey.metrics, fmax(survey.horizon, change.horizon), fmin(survey.detail, change.detail)};
}

static Lookout look_out(Rig *rig, double span, const double *peaks) {
    Scope *scope = rig->runner.scope;
    Lookout lookout = {rig, NEW(scope, Watch, rig->experiment->output_count), .span = span, .peaks = peaks};
    for (size_t o = 0; o < rig->experiment->output_count; o++)
        lookout.watches[o].final = NAN;
    const bilin_status status = scope_attempt(scope, keep_watch, &lookout);
    if (status == BILIN_BAD_INPUT)
        scope_fail(scope, status, "%s", scope->message);
    lookout.stopped |= status != BILIN_OK;
    return lookout;
}

/* A time by which an output that seemed to have settled has moved on; 0 if none does. */
static double departure(const Lookout *lookout) {
    const size_t outputs = lookout->rig->experiment->output_count;
    double from = 0, latest = 0;
    for (size_t o = 0; o < outputs; o++)
        from = isnan(lookout->watches[o].final) ? from : fmax(from, lookout->watches[o].end);
    if (lookout->integrator == NULL || lookout->stopped || from == 0)
        return 0;
    const size_t most = (size_t)fmin((double)(lookout->steps + AFTERMATH_STEPS), (double)most_steps(lookout->rig));
    const Recording recording = integrator_advance(lookout->integrator, AFTERMATH * from, most);
    for (size_t o = 0; o < outputs; o++) {
        const Watch *watch = &lookout->watches[o];
        const Trajectory trajectory = trajectory_of_run(lookout->rig->runner.scope, &recording.runs[o]);
        Curve curve = curve_of(&trajectory, watch->end, watch->final);
        for (const double reach = trajectory.rungs.items->end; !isnan(watch->final) && curve.end < reach;) {
            curve.end = fmin(2 * curve.end, reach);
            if (!has_settled(&trajectory, &curve)) {
                latest = fmax(latest, curve.end);
                break;
            }
        }
    }
    return latest;
}

static Lookout look_closely(Rig *rig, double span) {
    Lookout lookout = look_out(rig, span, NULL);
    if (lookout.integrator != NULL && integrator_slights_states(lookout.integrator)) {
        const Lookout closer = look_out(rig, span, integrator_peaks(lookout.integrator));
        lookout = closer.stopped ? lookout : closer;
    }
    for (int n = 0; n < RESCALING_LIMIT && (span = departure(&lookout)) > 0; n++)
        lookout = look_out(rig, span, lookout.peaks);
    return lookout;
}

static Survey survey_once(Rig *rig, double span, bilin_metrics *metrics) {
    const size_t outputs = rig->experiment->output_count;
    const Lookout lookout = look_closely(rig, span);
    Survey all = {no_metrics(), 0, INFINITY};
    for (size_t o = 0; o < outputs; o++) {
        const Watch *watch = &lookout.watches[o];
        const Survey own = isnan(watch->final) ? survey_restless(&lookout, watch)
                                               : survey_settled(&lookout, watch, rig->experiment->outputs[o].name);
        metrics[o] = own.metrics;
        all.horizon = fmax(all.horizon, own.horizon);
        all.detail = fmin(all.detail, own.detail);
    }
    return all;
}

Survey survey_rig(Rig *rig, bilin_metrics *metrics) {
    double span = rig->span > 0 ? rig->span : 1;
    /* An input may break for ever, and a few of its breaks are enough. A step has to outlast all the network's own. */
    const bool step = rig->experiment->request->stimulus == BILIN_STEP;
    rig_reach(rig, step ? DBL_MAX / 2 : 256 * span);
    const size_t awaited = step || rig->runner.break_count < 4 ? rig->runner.break_count : 4;
    span = fmax(span, awaited > 0 ? rig->runner.breaks[awaited - 1] / 2 : 0);
    const Reduced lumped = rig->lumped;
    Survey survey = survey_once(rig, span, metrics);
    if (rig->lumped.network != NULL && isnan(metrics[0].final) &&
        rig->experiment->request->sampling.method != BILIN_BDF && survey.horizon < span) {
        rig->lumped.network = NULL; /* it stopped short, as it does where a switch chatters */
        survey = survey_once(rig, span, metrics);
    }
    /* Equations do not show their time scales, and the first rung may have been far too long for them. */
    for (int n = 0; n < RESCALING_LIMIT && rig->lumped.network == NULL && survey.horizon > 0 &&
                    survey.horizon * rig->runner.fastest < 0.05;
         n++) {
        rig->runner.fastest = 8 / survey.horizon;
        survey = survey_once(rig, rig->span > 0 ? span : survey.horizon, metrics);
    }
    if (lumped.network != NULL && !network_has(lumped.network, EQUATION_OPERATION)) /* it has nothing to chatter */
        rig->lumped = lumped;
    survey.horizon = round_horizon(survey.horizon > 0 ? survey.horizon : 5 * span);
    return survey;
}
