#include "kernels/chain.h"

#include <string.h>

void chain_prepare(Scope *scope, Chain *chain) {
    chain->plan = plan_of(scope, chain->stages, chain->stage_count, widest_kernel());
}

void chain_reset(Chain *chain) {
    chain->position = 0;
    memset(chain->line, 0, chain->delay * sizeof *chain->line);
    memset(chain->states, 0, chain->stage_count * sizeof *chain->states);
    if (chain->plan->leaper != NULL)
        leaper_reset(chain->plan->leaper);
    for (Bank *bank = chain->banks; bank < chain->banks + chain->bank_count; bank++)
        for (size_t k = 0; k < bank->count; k++)
            chain_reset(&bank->chains[k]);
}

static double advance(Chain *chain, double input, bool commit);

static double advance_bank(Bank *bank, double input, bool commit) {
    double sum = 0;
    for (size_t k = 0; k < bank->count; k++)
        sum += bank->inverse ? advance(&bank->chains[k], 0, false) : advance(&bank->chains[k], input, commit);
    if (!bank->inverse)
        return sum;
    const double output = (input - sum) / bank->direct; /* what the chains must be fed for their sum to be the input */
    for (size_t k = 0; commit && k < bank->count; k++)
        advance(&bank->chains[k], output, true);
    return output;
}

static double advance_line(Chain *chain, double input, bool commit) {
    const double output = chain->line[chain->position];
    if (commit) {
        chain->line[chain->position] = input;
        chain->position = chain->position + 1 < chain->delay ? chain->position + 1 : 0;
    }
    return output;
}

static double advance_banks(Chain *chain, double signal, bool commit) {
    for (size_t i = 0; i < chain->bank_count; i++)
        signal = advance_bank(&chain->banks[i], signal, commit);
    return signal;
}

static double advance(Chain *chain, double input, bool commit) {
    const double delayed = chain->delay > 0 ? advance_line(chain, input, commit) : input;
    return advance_banks(chain, plan_step(chain->plan, chain->states, delayed, commit), commit);
}

double chain_peek(Chain *chain, double input) {
    return advance(chain, input, false);
}

double chain_step(Chain *chain, double input) {
    return advance(chain, input, true);
}

void chain_run(Chain *chain, const double *input, size_t count, double *output) {
    for (size_t n = 0; chain->delay > 0 && n < count; n++)
        output[n] = advance_line(chain, input[n], true);
    plan_run(chain->plan, chain->states, chain->delay > 0 ? output : input, count, output);
    for (size_t n = 0; chain->bank_count > 0 && n < count; n++)
        output[n] = advance_banks(chain, output[n], true);
}
