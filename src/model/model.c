#include "model/model.h"

#include <math.h>
#include <stdlib.h>

#include "base/limits.h"
#include "base/tuning.h"

/* The steps over which the regimes' long-run shares are averaged: many times any sensible regime's
 * length. */
enum { LONG_RUN_STEPS = 20000 };

bool variable_keep_in_domain(const Variable *variable, double *value, double size, Error *error) {
    double inside = clamp(*value, variable->bounds);
    if (!isfinite(*value))
        return FAIL(error, EBOC_OUTSIDE_DOMAIN, "the state %s has grown without limit",
                    variable->name);
    if (!(fabs(*value - inside) <= DOMAIN_SLACK * size))
        return FAIL(error, EBOC_OUTSIDE_DOMAIN,
                    "the dynamics take %s to %.9g, outside its domain [%g, %g]; a state's min and "
                    "max only declare what the constraints and the noise must ensure",
                    variable->name, *value, variable->bounds.low, variable->bounds.high);
    *value = inside;
    return true;
}

double model_noise_value(const Model *model, int situation, int name, const double *noise,
                         const double *state) {
    int own = model_step(model, situation)->noises[name], last = model_last_state(model, name);
    return last < 0 ? noise[own] : noise[own] + noise[model_lag_of(model, own)] * state[last];
}

Phrase situation_describe(const Calendar *calendar, int situation) {
    Phrase phrase = {0};
    if (calendar->horizon > 0)
        phrase_list(&phrase, "step %d", calendar_time(calendar, situation) + 1);
    if (calendar->period_names)
        phrase_list(&phrase, "period %s",
                    calendar->period_names[calendar_period(calendar, situation)]);
    if (calendar->regime_names)
        phrase_list(&phrase, "regime %s",
                    calendar->regime_names[calendar_regime(calendar, situation)]);
    return phrase;
}

Phrase variables_describe(const Variable *variables, const double *values, int count) {
    Phrase phrase = {0};
    for (int i = 0; i < count; i++)
        phrase_list(&phrase, "%s = %.9g", variables[i].name, values[i] + 0.0);
    return phrase;
}

static void move_on(const Calendar *calendar, int time, double *chances) {
    double next[MAX_REGIMES] = {0};
    int first = calendar_transition_row(calendar, time % calendar->periods, 0);
    for (int r = 0; calendar->regimes > 1 && r < calendar->regimes; r++)
        add_scaled(next, chances[r], calendar->transitions + row_at(first + r, calendar->regimes),
                   calendar->regimes);
    if (calendar->regimes > 1)
        copy(chances, next, calendar->regimes);
}

/* The long run is the mean over many cycles after as many more, which also serves a periodic chain.
 */
bool model_observed_shares(const Model *model, double *shares, Error *error) {
    const Calendar *calendar = &model->calendar;
    int times = calendar_times(calendar), regimes = calendar->regimes;
    int steps =
        calendar->horizon > 0 || regimes == 1 ? times : times * (1 + LONG_RUN_STEPS / times);
    double chances[MAX_REGIMES] = {0}, *visits = calloc(row_at(times, regimes), sizeof *visits);
    if (!visits)
        return error_no_memory(error);
    chances[calendar_regime(calendar, model->start)] = 1;
    for (int t = 0; calendar->horizon == 0 && t < steps; t++)
        move_on(calendar, t, chances);
    for (int t = 0; t < steps; t++) {
        add_scaled(visits + row_at(t % times, regimes), 1.0 / steps, chances, regimes);
        move_on(calendar, t, chances);
    }
    fill(shares, 0, (size_t)model->noises);
    for (int s = 0; s < times * regimes; s++) {
        for (int n = 0; n < model->noise_name_count; n++)
            shares[model_step(model, s)->noises[n]] += visits[s];
        if (calendar->transition_noise >= 0 && calendar_next(calendar, s, 0) != NO_SITUATION)
            shares[calendar->transition_noise + calendar_row_after(calendar, s)] += visits[s];
    }
    free(visits);
    return true;
}
