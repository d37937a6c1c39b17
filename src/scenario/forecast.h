/* What one method expects of the noise in an episode: a law for each noise, and the scenarios that
 * stand for those laws. Noises are independent of one another, unless they are joint. */
#ifndef SCENARIO_FORECAST_H
#define SCENARIO_FORECAST_H

#include "belief/belief.h"
#include "scenario/partition.h"

typedef enum { BELIEF_BAYES, BELIEF_PLUG_IN, BELIEF_THOMPSON, BELIEF_EMPIRICAL } BeliefKind;
typedef enum { SAMPLING_STRATA, SAMPLING_IID, SAMPLING_REWEIGHT, SAMPLING_REDRAW } Sampling;

typedef struct {
    BeliefKind belief;
    Sampling sampling;
    int scenarios;
    bool joint;               /* every part of a model gets the same scenario set */
    bool adapts;              /* strata can be refined, and `scenarios` is where they start */
    const NoiseShape *shapes; /* NULL if there are no sums */
    bool has_groups;          /* some noise is learned apart by period or regime */
} ForecastOptions;

typedef struct Forecast Forecast;

Forecast *forecast_create(int noises, ForecastOptions options, RandomKey key, Error *error);
void forecast_free(Forecast *forecast);

/* Starts an episode from an updated belief, which must stay as it is until the last redraw. */
bool forecast_learn(Forecast *forecast, const Belief *belief, Error *error);

/* Starts an episode from laws that are taken as known. They need not be complete. */
bool forecast_assume(Forecast *forecast, const Law *laws, Error *error);

/* Replaces drawn scenarios by fresh ones. */
bool forecast_redraw(Forecast *forecast, Error *error);

const Law *forecast_laws(const Forecast *forecast);

/* Whether every set of scenarios is one noise or pool, in slices that can be refined. */
bool forecast_slices_singly(const Forecast *forecast);

/* From now on the strata are as many as they started, and equally likely. */
void forecast_stop_adapting(Forecast *forecast);

/* The scenarios of a set of noises. They last until the forecast changes or the arena goes. */
bool forecast_scenarios(Forecast *forecast, NoiseSet set, Arena *arena, Scenarios *scenarios,
                        Error *error);

/* What those scenarios are made from, or NULL if they cannot be refined. The forecast owns it. */
bool forecast_partition(Forecast *forecast, NoiseSet set, Partition **partition, Error *error);

#endif
