#include "agent/runaway.h"

#include <math.h>

#include "belief/joint_law.h"

static bool has_square(const Function *f) {
    for (const Term *term = f->terms; term; term = term->next) {
        if (term->kind == TERM_SQUARE)
            return true;
        for (const Function *argument = term->arguments; argument; argument = argument->next)
            if (has_square(argument))
                return true;
    }
    return false;
}

/* E|B|, or E B². */
static bool moment_of(const Law *law, bool is_second, double *moment, Error *error) {
    Arena arena = {0};
    Atoms nodes = {0};
    bool ok = !is_second || law_quadrature(law, &arena, &nodes, error);
    *moment = is_second ? 0 : 2 * law_excess(law, 0) - law->mean;
    for (int i = 0; i < nodes.count; i++)
        *moment += nodes.weights[i] * nodes.values[i] * nodes.values[i];
    arena_free(&arena);
    return ok;
}

/* Over a cycle, discounted. Each period counts with its mildest regime. */
static bool find_growth(const Model *model, const Law *laws, int name, bool is_second,
                        double *growth, Error *error) {
    const Calendar *calendar = &model->calendar;
    double logarithm = 0;
    for (int period = 0; period < calendar->periods; period++) {
        double least = INFINITY, moment;
        for (int regime = 0; regime < calendar->regimes; regime++) {
            const Step *step = model_step(model, calendar_situation(calendar, period, regime));
            int lag = model_lag_of(model, step->noises[name]), lead = model->shapes[lag].lead;
            if (!moment_of(&laws[lead].joint->marginals[lag - lead], is_second, &moment, error))
                return false;
            least = smaller(least, step->discount * moment);
        }
        logarithm += log(larger(0, least));
    }
    *growth = exp(logarithm / calendar->periods);
    return true;
}

bool runaway_check(const Model *model, const Law *laws, Error *error) {
    if (!model->last_states || model->calendar.horizon > 0)
        return true;
    bool is_second = false;
    for (int s = 0; s < calendar_steps(&model->calendar); s++)
        is_second |= has_square(model->steps[s].cost);
    for (int name = 0; name < model->noise_name_count; name++) {
        double growth = 0;
        if (model->last_states[name] >= 0 &&
            !find_growth(model, laws, name, is_second, &growth, error))
            return false;
        if (growth >= 1)
            return FAIL(
                error, EBOC_BAD_INPUT,
                "the value may be infinite: under its lag, %s%s grows by a factor of %.4g a step "
                "even after the discount. If the lag is learned, give more data, or if they have a "
                "trend, use 'memory' in its place; a 'horizon' would also do",
                is_second ? "the square of " : "", model->noise_names[name], growth);
    }
    return true;
}
