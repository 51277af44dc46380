#include "simulation/prince.h"

#include <math.h>

const double PRINCE_NODES[PRINCE_ROWS] = {0,
                                          0.05260015195876773,
                                          0.0789002279381516,
                                          0.1183503419072274,
                                          0.2816496580927726,
                                          0.3333333333333333,
                                          0.25,
                                          0.3076923076923077,
                                          0.6512820512820513,
                                          0.6,
                                          0.8571428571428571,
                                          1,
                                          1,
                                          0.1,
                                          0.2,
                                          0.7777777777777778};

/* The row of PRINCE_END holds the weights of the step itself. */
static const double COUPLINGS[PRINCE_ROWS][PRINCE_ROWS] = {
    {0},
    {0.05260015195876773},
    {0.0197250569845379, 0.0591751709536137},
    {0.02958758547680685, 0, 0.08876275643042054},
    {0.2413651341592667, 0, -0.8845494793282861, 0.924834003261792},
    {0.037037037037037035, 0, 0, 0.17082860872947386, 0.12546768756682242},
    {0.037109375, 0, 0, 0.17025221101954405, 0.06021653898045596, -0.017578125},
    {0.03709200011850479, 0, 0, 0.17038392571223998, 0.10726203044637328, -0.015319437748624402, 0.008273789163814023},
    {0.6241109587160757, 0, 0, -3.3608926294469414, -0.868219346841726, 27.59209969944671, 20.154067550477894,
     -43.48988418106996},
    {0.47766253643826434, 0, 0, -2.4881146199716677, -0.590290826836843, 21.230051448181193, 15.279233632882423,
     -33.28821096898486, -0.020331201708508627},
    {-0.9371424300859873, 0, 0, 5.186372428844064, 1.0914373489967295, -8.149787010746927, -18.52006565999696,
     22.739487099350505, 2.4936055526796523, -3.0467644718982196},
    {2.273310147516538, 0, 0, -10.53449546673725, -2.0008720582248625, -17.9589318631188, 27.94888452941996,
     -2.8589982771350235, -8.87285693353063, 12.360567175794303, 0.6433927460157636},
    {0.054293734116568765, 0, 0, 0, 0, 4.450312892752409, 1.8915178993145003, -5.801203960010585, 0.3111643669578199,
     -0.1521609496625161, 0.20136540080403034, 0.04471061572777259},
    {0.056167502283047954, 0, 0, 0, 0, 0, 0.25350021021662483, -0.2462390374708025, -0.12419142326381637,
     0.15329179827876568, 0.00820105229563469, 0.007567897660545699, -0.008298},
    {0.03183464816350214, 0, 0, 0, 0, 0.028300909672366776, 0.053541988307438566, -0.05492374857139099, 0, 0,
     -0.00010834732869724932, 0.0003825710908356584, -0.00034046500868740456, 0.1413124436746325},
    {-0.42889630158379194, 0, 0, 0, 0, -4.697621415361164, 7.683421196062599, 4.06898981839711, 0.3567271874552811, 0,
     0, 0, -0.0013990241651590145, 2.9475147891527724, -9.15095847217987}};

/* The step less those of order 5 and of order 3. */
static const double FIFTH[PRINCE_END] = {0.01312004499419488,
                                         0,
                                         0,
                                         0,
                                         0,
                                         -1.2251564463762044,
                                         -0.4957589496572502,
                                         1.6643771824549864,
                                         -0.35032884874997366,
                                         0.3341791187130175,
                                         0.08192320648511571,
                                         -0.022355307863886294};
static const double THIRD[PRINCE_END] = {-0.18980075407240762,
                                         0,
                                         0,
                                         0,
                                         0,
                                         4.450312892752409,
                                         1.8915178993145003,
                                         -5.801203960010585,
                                         -0.4226823213237919,
                                         -0.1521609496625161,
                                         0.20136540080403034,
                                         0.02265179219836082};

/* The higher terms of the polynomial over a step. */
static const double DENSE[PRINCE_TERMS - 3][PRINCE_ROWS] = {
    {-8.428938276109013, 0, 0, 0, 0, 0.5667149535193777, -3.0689499459498917, 2.38466765651207, 2.117034582445028,
     -0.871391583777973, 2.2404374302607883, 0.6315787787694688, -0.08899033645133331, 18.148505520854727,
     -9.194632392478356, -4.436036387594894},
    {10.427508642579134, 0, 0, 0, 0, 242.28349177525817, 165.20045171727028, -374.5467547226902, -22.113666853125306,
     7.733432668472264, -30.674084731089398, -9.332130526430229, 15.697238121770845, -31.139403219565178,
     -9.35292435884448, 35.81684148639408},
    {19.985053242002433, 0, 0, 0, 0, -387.0373087493518, -189.17813819516758, 527.8081592054236, -11.57390253995963,
     6.8812326946963, -1.0006050966910838, 0.7777137798053443, -2.778205752353508, -60.19669523126412,
     84.32040550667716, 11.99229113618279},
    {-25.69393346270375, 0, 0, 0, 0, -154.18974869023643, -231.5293791760455, 357.6391179106141, 93.40532418362432,
     -37.45832313645163, 104.0996495089623, 29.8402934266605, -43.53345659001114, 96.32455395918828, -39.17726167561544,
     -149.72683625798564}};

Stride stride_new(Scope *scope, Ode *ode) {
    const size_t width = ode->size + ode->edge_count;
    return (Stride){ode,
                    .before = scope_copy(scope, ode->start, ode->size, sizeof(double)),
                    .after = NEW(scope, double, ode->size),
                    .width = width,
                    .rows = NEW(scope, double, PRINCE_ROWS *width),
                    .states = NEW(scope, double, ode->size),
                    .row = NEW(scope, double, width),
                    .terms = NEW(scope, double, PRINCE_TERMS * ode->size)};
}

/* The weights are constants in each caller, so the loop unrolls and those that are 0 drop out. */
static inline __attribute__((always_inline)) double weighted(const Stride *stride, const double *weights, size_t count,
                                                             size_t column) {
    double total = 0;
#pragma GCC unroll 16
    for (size_t k = 0; k < count; k++)
        if (weights[k] != 0)
            total += weights[k] * stride->rows[k * stride->width + column];
    return total;
}

static inline __attribute__((always_inline)) void take_stage(Stride *stride, size_t stage, double *states) {
    for (size_t i = 0; i < stride->ode->size; i++)
        states[i] = stride->before[i] + stride->length * weighted(stride, COUPLINGS[stage], stage, i);
    ode_evaluate(stride->ode, stride->t + PRINCE_NODES[stage] * stride->length, states,
                 stride->rows + stage * stride->width);
}

void stride_try(Stride *stride, double length) {
    stride->length = length;
    stride->expanded = false;
#pragma GCC unroll 16
    for (size_t stage = 1; stage < PRINCE_END; stage++)
        take_stage(stride, stage, stride->states);
    take_stage(stride, PRINCE_END, stride->after);
}

double stride_error(const Stride *stride, size_t column) {
    const double fifth = weighted(stride, FIFTH, PRINCE_END, column);
    if (fifth == 0)
        return 0;
    const double ratio = weighted(stride, THIRD, PRINCE_END, column) / fifth;
    return fabs(fifth) / sqrt(1 + 0.01 * ratio * ratio);
}

/* The last stage and the end are at one time, so their rates differ by the Jacobian times their states' difference. */
double stride_stiffness(const Stride *stride, const double *weights) {
    const double *end = stride->rows + PRINCE_END * stride->width, *last = end - stride->width;
    double rates = 0, states = 0;
    for (size_t i = 0; i < stride->ode->size; i++) {
        const double rate = weights[i] * stride->length * (end[i] - last[i]),
                     state = weights[i] * (stride->after[i] - stride->states[i]);
        rates += rate * rate;
        states += state * state;
    }
    return states > 0 ? rates / states : 0;
}

static void expand(Stride *stride) {
#pragma GCC unroll 16
    for (size_t stage = PRINCE_END + 1; stage < PRINCE_ROWS; stage++)
        take_stage(stride, stage, stride->states);
    for (size_t i = 0; i < stride->ode->size; i++) {
        double *terms = stride->terms + PRINCE_TERMS * i;
        terms[0] = stride->after[i] - stride->before[i];
        terms[1] = stride->length * stride->rows[i] - terms[0];
        terms[2] = terms[0] - terms[1] - stride->length * stride->rows[PRINCE_END * stride->width + i];
#pragma GCC unroll 16
        for (size_t k = 3; k < PRINCE_TERMS; k++)
            terms[k] = stride->length * weighted(stride, DENSE[k - 3], PRINCE_ROWS, i);
    }
    stride->expanded = true;
}

void stride_look(Stride *stride, double share) {
    if (!stride->expanded)
        expand(stride);
    for (size_t i = 0; i < stride->ode->size; i++) {
        double total = 0;
#pragma GCC unroll 16
        for (size_t k = PRINCE_TERMS; k > 0; k--)
            total = (total + stride->terms[PRINCE_TERMS * i + k - 1]) * (k % 2 == 1 ? share : 1 - share);
        stride->states[i] = stride->before[i] + total;
    }
    ode_evaluate(stride->ode, stride->t + share * stride->length, stride->states, stride->row);
}
