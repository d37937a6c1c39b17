/* Periods, regimes and the horizon.
 *
 * A situation is what is known at the start of a step, beside the state: the time and the regime.
 * The time is the period, or with a horizon, the step. */
#ifndef MODEL_CALENDAR_H
#define MODEL_CALENDAR_H

#include <stdbool.h>

typedef struct {
    int periods, regimes;                      /* 1 if the model has none */
    int horizon;                               /* 0 if it has none */
    const char **period_names, **regime_names; /* NULL if it has none */

    /* As they truly are: regimes × regimes, and that for each period if they vary. */
    const double *transitions;
    bool transitions_vary;

    /* If the transitions are learned, each row is a noise of its own, from this one on; otherwise
     * −1. */
    int transition_noise;

    /* The step at which a solve starts has costs of its own. It then has situations of its own,
     * after the others. */
    bool has_openings;
} Calendar;

#define STATIONARY_CALENDAR ((Calendar){.periods = 1, .regimes = 1, .transition_noise = -1})

/* After the horizon's last step. */
enum { NO_SITUATION = -1 };

static inline int calendar_times(const Calendar *calendar) {
    return calendar->horizon > 0 ? calendar->horizon : calendar->periods;
}

static inline int calendar_situations(const Calendar *calendar) {
    return calendar_times(calendar) * calendar->regimes * (calendar->has_openings ? 2 : 1);
}

static inline int calendar_situation(const Calendar *calendar, int time, int regime) {
    return time * calendar->regimes + regime;
}

static inline int calendar_time(const Calendar *calendar, int situation) {
    return situation / calendar->regimes % calendar_times(calendar);
}

static inline int calendar_period(const Calendar *calendar, int situation) {
    return calendar_time(calendar, situation) % calendar->periods;
}

static inline int calendar_regime(const Calendar *calendar, int situation) {
    return situation % calendar->regimes;
}

static inline int calendar_transition_rows(const Calendar *calendar) {
    return (calendar->transitions_vary ? calendar->periods : 1) * calendar->regimes;
}

/* The row of the transitions that leads on from a period and a regime. */
static inline int calendar_transition_row(const Calendar *calendar, int period, int regime) {
    return (calendar->transitions_vary ? period : 0) * calendar->regimes + regime;
}

static inline int calendar_row_after(const Calendar *calendar, int situation) {
    return calendar_transition_row(calendar, calendar_period(calendar, situation),
                                   calendar_regime(calendar, situation));
}

/* The situation for a solve to start in. */
static inline int calendar_start(const Calendar *calendar, int time, int regime) {
    return calendar_situation(
        calendar, time + (calendar->has_openings ? calendar_times(calendar) : 0), regime);
}

/* The same time and regime, in the middle of a run. */
static inline int calendar_midway(const Calendar *calendar, int situation) {
    return calendar_situation(calendar, calendar_time(calendar, situation),
                              calendar_regime(calendar, situation));
}

static inline int calendar_next(const Calendar *calendar, int situation, int next_regime) {
    int time = calendar_time(calendar, situation) + 1;
    return time == calendar->horizon
               ? NO_SITUATION
               : calendar_situation(calendar, time % calendar_times(calendar), next_regime);
}

/* There is a step for each period and regime. If the openings or the horizon's last step differ, as
 * many follow. */
static inline int calendar_steps(const Calendar *calendar) {
    return calendar->periods * calendar->regimes *
           (calendar->has_openings || calendar->horizon > 0 ? 2 : 1);
}

static inline int calendar_step(const Calendar *calendar, int situation) {
    bool differs = situation != calendar_midway(calendar, situation) ||
                   calendar_time(calendar, situation) + 1 == calendar->horizon;
    return ((differs ? calendar->periods : 0) + calendar_period(calendar, situation)) *
               calendar->regimes +
           calendar_regime(calendar, situation);
}

#endif
