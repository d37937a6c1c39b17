#include "scenario/forecast.h"

#include <math.h>

#include "base/tuning.h"
#include "scenario/realisation.h"
#include "scenario/strata.h"

/* `auto` starts with edges out to a chance of about 1e-7, so that training meets the tails at all.
 * Up to these many atoms are taken whole: that is as cheap as refining. */
#define FIRST_DEEPEST_SCORE 5.5
enum { FIRST_WHOLE_ATOMS = 256 };

/* The θ behind each drawn value of one noise, for reweighting (4.11). */
typedef struct {
    double *thetas;  /* scenarios × parameters */
    double *at_draw; /* the log-likelihood of each θ when it was drawn */
} Origins;

typedef struct PartitionEntry {
    Partition partition;
    bool is_current; /* it follows this episode's laws */
    struct PartitionEntry *next;
} PartitionEntry;

struct Forecast {
    int noises;
    ForecastOptions options;
    RandomKey key;
    Random random;
    const Belief *belief;   /* NULL unless θ is uncertain */
    bool has_seen_anything; /* in a model whose noises differ by period or regime */
    Law *laws;
    Scenarios shared; /* of all the noises, when drawn */
    double *weights, **columns;
    Origins *origins;
    PartitionEntry *partitions;
    Arena arena, episode_arena, draw_arena;
};

Forecast *forecast_create(int noises, ForecastOptions options, RandomKey key, Error *error) {
    Arena arena = {0};
    Forecast *forecast = ARENA_NEW(&arena, Forecast, 1);
    Law *laws = ARENA_NEW(&arena, Law, noises);
    if (arena.failed) {
        arena_free(&arena);
        error_no_memory(error);
        return NULL;
    }
    *forecast = (Forecast){noises, options, key, .laws = laws, .arena = arena};
    random_start(&forecast->random, key, STREAM_BELIEF, 0);
    return forecast;
}

void forecast_free(Forecast *forecast) {
    if (!forecast)
        return;
    for (PartitionEntry *entry = forecast->partitions; entry; entry = entry->next)
        partition_free(&entry->partition);
    arena_free(&forecast->episode_arena);
    arena_free(&forecast->draw_arena);
    arena_free(&forecast->arena);
}

static void draw_scenario(Forecast *forecast, int noise, const Law *law, int scenario) {
    double row[MAX_DIMENSION];
    law_draw_row(law, &forecast->random, row);
    for (int c = 0; c < law_dimension(law); c++)
        forecast->columns[noise + c][scenario] = row[c];
}

/* One θ from the posterior for each scenario, and one value given that θ (4.2). */
static bool draw_with_origins(Forecast *forecast, int index, Error *error) {
    const Noise *noise = &forecast->belief->noises[index];
    const Knowledge *knowledge = belief_about(forecast->belief, index);
    int count = forecast->options.scenarios, width = noise_parameter_count(noise);
    Origins *origins = &forecast->origins[index];
    origins->thetas = ARENA_NEW(&forecast->draw_arena, double, row_at(count, width));
    origins->at_draw = ARENA_NEW(&forecast->draw_arena, double, count);
    bool ok = !forecast->draw_arena.failed || error_no_memory(error);
    for (int j = 0; j < count && ok; j++) {
        double *theta = origins->thetas + row_at(j, width);
        noise->family->draw(noise, &knowledge->posterior, &forecast->random, theta);
        origins->at_draw[j] = noise_log_likelihood(noise, theta, &knowledge->evidence);
        Arena scratch = {0};
        Law law;
        ok = noise_law(noise, theta, &scratch, &law, error);
        if (ok)
            draw_scenario(forecast, index, &law, j);
        arena_free(&scratch);
    }
    return ok;
}

bool forecast_redraw(Forecast *forecast, Error *error) {
    Arena *arena = &forecast->draw_arena;
    int count = forecast->options.scenarios;
    arena_free(arena);
    forecast->shared = (Scenarios){0};
    forecast->weights = ARENA_NEW(arena, double, count);
    forecast->columns = ARENA_NEW(arena, double *, forecast->noises);
    forecast->origins = ARENA_NEW(arena, Origins, forecast->noises);
    for (int i = 0; i < forecast->noises && !arena->failed; i++)
        forecast->columns[i] = ARENA_NEW(arena, double, count);
    if (arena->failed)
        return error_no_memory(error);
    fill(forecast->weights, 1.0 / count, (size_t)count);
    for (int i = 0; i < forecast->noises; i += law_dimension(&forecast->laws[i])) {
        if (!forecast->belief || !forecast->belief->noises[i].prior) {
            for (int j = 0; j < count; j++)
                draw_scenario(forecast, i, &forecast->laws[i], j);
        } else if (!draw_with_origins(forecast, i, error)) {
            return false;
        }
    }
    forecast->shared =
        (Scenarios){count, forecast->weights, (const double **)forecast->columns, false};
    return true;
}

/* Weights each kept scenario by the likelihood of the data that came after it. False if the
 * effective sample size, 1/Σw², has fallen below half. */
static bool reweight(Forecast *forecast) {
    int count = forecast->shared.count;
    double *weights = forecast->weights;
    fill(weights, 0, (size_t)count);
    for (int i = 0; i < forecast->noises; i++) {
        const Noise *noise = &forecast->belief->noises[i];
        const Origins *origins = &forecast->origins[i];
        for (int j = 0; j < count && origins->thetas; j++) {
            const double *theta = origins->thetas + row_at(j, noise_parameter_count(noise));
            weights[j] +=
                noise_log_likelihood(noise, theta, &belief_about(forecast->belief, i)->evidence) -
                origins->at_draw[j];
        }
    }
    weights_from_logs(weights, count);
    return 1 / dot(weights, weights, count) >= count / 2.0;
}

static bool prepare_scenarios(Forecast *forecast, bool can_reweight, Error *error) {
    const ForecastOptions *options = &forecast->options;
    if (!laws_complete(forecast->laws, options->shapes, forecast->noises, &forecast->episode_arena,
                       error))
        return false;
    if (options->sampling == SAMPLING_REWEIGHT && can_reweight && reweight(forecast))
        return true;
    if (options->sampling != SAMPLING_STRATA)
        return forecast_redraw(forecast, error);
    forecast->shared = (Scenarios){0};
    for (PartitionEntry *entry = forecast->partitions; entry; entry = entry->next)
        entry->is_current = false;
    return true;
}

static bool learn_law(Forecast *forecast, const Noise *noise, const Knowledge *knowledge, Law *law,
                      Error *error) {
    Arena *arena = &forecast->episode_arena;
    BeliefKind kind = forecast->options.belief;
    double theta[MAX_PARAMETERS];
    if (kind == BELIEF_EMPIRICAL && knowledge->censored > 0)
        return FAIL(error, EBOC_BAD_INPUT,
                    "belief: empirical cannot learn from the censored values of %s, since it has "
                    "no family to tell how far they reach",
                    noise->name);
    /* A period or a regime may not have come round yet, or have shown no exact value. */
    bool is_unseen =
        knowledge->evidence.count == 0 && (forecast->has_seen_anything || knowledge->seen > 0);
    if (kind == BELIEF_BAYES || (is_unseen && kind != BELIEF_THOMPSON))
        return noise_predict(noise, &knowledge->posterior, arena, law, error);
    if (kind == BELIEF_THOMPSON) {
        noise->family->draw(noise, &knowledge->posterior, &forecast->random, theta);
        return noise_law(noise, theta, arena, law, error);
    }
    if (knowledge->evidence.count == 0)
        return FAIL(error, EBOC_BAD_INPUT,
                    "the plug_in and empirical beliefs need at least one observation of %s",
                    noise->name);
    if (kind == BELIEF_EMPIRICAL) {
        Atoms seen = {(int)knowledge->weights.count, knowledge->observations.items,
                      knowledge->weights.items};
        return law_from_rows(seen, 1 + noise->followers, arena, law, error);
    }
    noise->family->fit(noise, &knowledge->evidence, theta);
    return noise_law(noise, theta, arena, law, error);
}

bool forecast_learn(Forecast *forecast, const Belief *belief, Error *error) {
    forecast->has_seen_anything = false;
    for (int i = 0; forecast->options.has_groups && i < forecast->noises; i++)
        forecast->has_seen_anything |= belief->about[i].seen > 0;
    arena_free(&forecast->episode_arena);
    for (int i = 0; i < forecast->noises; i++) {
        const Noise *noise = &belief->noises[i];
        if (!noise->prior)
            forecast->laws[i] = noise->truth;
        else if (!learn_law(forecast, noise, belief_about(belief, i), &forecast->laws[i], error))
            return false;
    }
    bool can_reweight = forecast->belief == belief && forecast->shared.count > 0;
    forecast->belief = forecast->options.belief == BELIEF_BAYES ? belief : NULL;
    return prepare_scenarios(forecast, can_reweight, error);
}

bool forecast_assume(Forecast *forecast, const Law *laws, Error *error) {
    arena_free(&forecast->episode_arena);
    memcpy(forecast->laws, laws, (size_t)forecast->noises * sizeof *laws);
    forecast->belief = NULL;
    return prepare_scenarios(forecast, false, error);
}

const Law *forecast_laws(const Forecast *forecast) {
    return forecast->laws;
}

bool forecast_slices_singly(const Forecast *forecast) {
    for (const PartitionEntry *entry = forecast->partitions; entry; entry = entry->next)
        if (entry->partition.count > 1)
            return false;
    return forecast->options.adapts;
}

void forecast_stop_adapting(Forecast *forecast) {
    forecast->options.adapts = false;
}

/* `all` is room for the indices of every noise. */
static NoiseSet set_to_cover(const Forecast *forecast, NoiseSet asked, int *all) {
    if (!forecast->options.joint)
        return asked;
    for (int i = 0; i < forecast->noises; i++)
        all[i] = i;
    return (NoiseSet){.count = forecast->noises, .indices = all};
}

static bool covers(const Partition *partition, NoiseSet set) {
    const NoiseSet *own = &partition->set;
    bool is_same = own->count == set.count;
    for (int i = 0; is_same && i < set.count; i++) {
        Pool pool = set.pools ? set.pools[i] : (Pool){.lead = i, .factor = 1};
        is_same = own->indices[i] == set.indices[i] && own->pools[i].lead == pool.lead &&
                  own->pools[i].factor == pool.factor;
    }
    return is_same;
}

static PartitionEntry *find_partition(Forecast *forecast, NoiseSet set, Error *error) {
    for (PartitionEntry *entry = forecast->partitions; entry; entry = entry->next)
        if (covers(&entry->partition, set))
            return entry;
    PartitionEntry *entry = ARENA_NEW(&forecast->arena, PartitionEntry, 1);
    if (!entry) {
        error_no_memory(error);
        return NULL;
    }
    int slices = forecast->options.scenarios;
    Resolution resolution = {
        {slices, FIRST_TAIL_STEP, FIRST_DEEPEST_SCORE, larger_int(slices, FIRST_WHOLE_ATOMS)},
        FIRST_COMBINATIONS};
    if (!partition_start(&entry->partition, set, forecast->noises, resolution, forecast->key,
                         error)) {
        partition_free(&entry->partition);
        return NULL;
    }
    entry->next = forecast->partitions;
    return forecast->partitions = entry;
}

bool forecast_partition(Forecast *forecast, NoiseSet set, Partition **partition, Error *error) {
    *partition = NULL;
    if (!forecast->options.adapts)
        return true;
    int all[MAX_NOISES];
    PartitionEntry *entry = find_partition(forecast, set_to_cover(forecast, set, all), error);
    if (!entry ||
        (!entry->is_current && !partition_follow(&entry->partition, forecast->laws, error)))
        return false;
    entry->is_current = true;
    *partition = &entry->partition;
    return true;
}

bool forecast_scenarios(Forecast *forecast, NoiseSet set, Arena *arena, Scenarios *scenarios,
                        Error *error) {
    if (forecast->shared.count > 0) {
        *scenarios = forecast->shared;
        return true;
    }
    Partition *partition;
    Cells cells;
    if (!forecast_partition(forecast, set, &partition, error))
        return false;
    if (partition) {
        if (!partition_cells(partition, 0, NULL, arena, &cells, error))
            return false;
        *scenarios = cells.scenarios;
        return true;
    }
    int all[MAX_NOISES];
    set = set_to_cover(forecast, set, all);
    *scenarios = (Scenarios){.columns = ARENA_NEW(arena, const double *, forecast->noises)};
    if (scenarios->columns)
        strata_build(&(StrataPlan){forecast->laws, set.indices, set.count,
                                   forecast->options.scenarios, forecast->key},
                     arena, scenarios);
    return !arena->failed || error_no_memory(error);
}
