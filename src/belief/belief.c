#include "belief/belief.h"

#include <stdlib.h>

#include "base/text.h"
#include "belief/memory.h"

/* An observation that is older by this many half-lives weighs less than rounding. */
static const double LAST_HALF_LIFE = 40;

static void start_scatter(const Noise *noises, int i, Knowledge *about, Arena *arena) {
    int first = 0, components = 1 + noises[i].followers;
    while (!noises[first].prior || noises[first].vague_pool != noises[i].vague_pool)
        first++;
    about[i].scatter = ARENA_NEW(arena, Scatter, components);
    about[i].pooled = first < i ? about[first].pooled : ARENA_NEW(arena, PooledScatter, components);
}

Belief *belief_create(const Noise *noises, int count, bool keeps_observations, Error *error) {
    Arena arena = {0};
    Belief *belief = ARENA_NEW(&arena, Belief, 1);
    Knowledge *about = ARENA_NEW(&arena, Knowledge, count);
    for (int i = 0; i < count && about; i++) {
        if (!noise_learns(&noises[i]))
            continue;
        about[i].half_life = INFINITY;
        about[i].evidence.origin = 1;
        about[i].evidence.sums = ARENA_NEW(&arena, double, noise_statistic_count(&noises[i]));
        about[i].posterior.parameters =
            ARENA_NEW(&arena, double, noise_posterior_count(&noises[i]));
        if (noises[i].vague_pool)
            start_scatter(noises, i, about, &arena);
    }
    if (arena.failed) {
        arena_free(&arena);
        error_no_memory(error);
        return NULL;
    }
    *belief = (Belief){noises, count, keeps_observations, about, .arena = arena};
    return belief;
}

Belief *belief_without_data(const Noise *noises, int count, Error *error) {
    Belief *belief = belief_create(noises, count, false, error);
    if (!belief)
        return NULL;
    Noise *own = arena_copy(&belief->arena, noises, (size_t)count, sizeof *noises);
    if (!own) {
        belief_free(belief);
        error_no_memory(error);
        return NULL;
    }
    for (int i = 0; i < count; i++)
        if (own[i].truth_is_stated)
            own[i].prior = NULL;
    belief->noises = own;
    return belief;
}

void belief_free(Belief *belief) {
    if (!belief)
        return;
    for (Knowledge *about = belief->about; about < belief->about + belief->count; about++) {
        free(about->observations.items);
        free(about->weights.items);
        free(about->counts.rows);
        free(about->ceilings.rows);
        free(about->kept.items);
    }
    arena_free(&belief->posterior_arena);
    arena_free(&belief->arena);
}

typedef struct {
    const double *row;
    double factor;
    bool is_censored;
} Observation;

static void add_statistics(const Noise *noise, const double *row, double weight,
                           Evidence *evidence) {
    double statistics[MAX_PARAMETERS];
    noise_measure(noise, row, evidence->origin, statistics);
    add_scaled(evidence->sums, weight, statistics, noise_statistic_count(noise));
}

static bool absorb(Belief *belief, int learner, Observation seen, double weight, Error *error) {
    const Noise *noise = &belief->noises[learner];
    Knowledge *knowledge = &belief->about[learner];
    Evidence *evidence = &knowledge->evidence;
    bool is_count = noise->family->support == SUPPORT_COUNTS;
    double unscaled = *seen.row / seen.factor;
    const double *row = noise_dimension(noise) > 1 ? seen.row : &unscaled;
    TallyRow tallied = {is_count ? seen.factor : 1, is_count ? *seen.row : unscaled, weight};
    if (knowledge->scatter)
        scatter_add(noise, row, weight, knowledge->scatter);
    if (seen.is_censored)
        return tally_add(&knowledge->ceilings, tallied, error);
    if ((belief->keeps_observations || noise->family->has_lag) &&
        !(doubles_append(&knowledge->observations, row, (size_t)noise_dimension(noise), error) &&
          doubles_append(&knowledge->weights, &weight, 1, error)))
        return false;
    if (evidence->count == 0)
        evidence->origin = *row;
    evidence->count += weight;
    if (is_count)
        return tally_add(&knowledge->counts, tallied, error);
    if (!noise->family->has_lag)
        add_statistics(noise, row, weight, evidence);
    return true;
}

static bool observe(Belief *belief, int index, const double *row, bool is_censored, Error *error) {
    const Noise *noise = &belief->noises[index];
    if (!noise->prior)
        return true;
    Knowledge *knowledge = &belief->about[index - noise->borrows];
    knowledge->seen++;
    knowledge->censored += is_censored;
    if (noise->memory == 0)
        return absorb(belief, index - noise->borrows,
                      (Observation){row, noise_factor(noise), is_censored}, 1, error);
    double head[KEPT_VALUES] = {belief->step, noise_factor(noise), is_censored};
    return doubles_append(&knowledge->kept, head, KEPT_VALUES, error) &&
           doubles_append(&knowledge->kept, row, (size_t)noise_dimension(noise), error);
}

bool belief_observe(Belief *belief, int noise, double value, Error *error) {
    return observe(belief, noise, &value, false, error);
}

bool belief_observe_row(Belief *belief, int noise, const double *row, Error *error) {
    return observe(belief, noise, row, false, error);
}

/* That a noise reached the least of its values, as at an empty shelf, tells nothing. */
bool belief_observe_censored(Belief *belief, int noise, double value, Error *error) {
    return !belief->noises[noise].prior || value <= noise_range(&belief->noises[noise], 0).low ||
           observe(belief, noise, &value, true, error);
}

/* The groups of a noise share one half-life, which the first of them chooses. */
static double find_half_life(const Belief *belief, int learner) {
    const Noise *noise = &belief->noises[learner];
    if (noise->memory != MEMORY_AUTO)
        return noise->memory;
    const Doubles *groups[MAX_NOISES];
    int count = 0;
    for (int i = 0; i < belief->count; i++) {
        if (!noise_learns(&belief->noises[i]) || belief->noises[i].stem != noise->stem)
            continue;
        if (i < learner)
            return belief->about[i].half_life;
        groups[count++] = &belief->about[i].kept;
    }
    return memory_choose(noise, groups, count);
}

/* Learns afresh from the kept observations, at their present ages. */
static bool recall(Belief *belief, int learner, Error *error) {
    const Noise *noise = &belief->noises[learner];
    Knowledge *knowledge = &belief->about[learner];
    knowledge->half_life = find_half_life(belief, learner);
    knowledge->evidence.count = 0;
    fill(knowledge->evidence.sums, 0, (size_t)noise_statistic_count(noise));
    knowledge->observations.count = knowledge->weights.count = 0;
    knowledge->counts.count = knowledge->counts.settled = 0;
    knowledge->ceilings.count = knowledge->ceilings.settled = 0;
    for (int c = 0; knowledge->scatter && c <= noise->followers; c++)
        knowledge->scatter[c] = (Scatter){0};
    for (size_t end = knowledge->kept.count; end > 0; end -= (size_t)memory_width(noise)) {
        const double *row = knowledge->kept.items + end - memory_width(noise);
        double halvings = (belief->step - row[KEPT_STEP]) / knowledge->half_life;
        Observation seen = {row + KEPT_VALUES, row[KEPT_FACTOR], row[KEPT_IS_CENSORED] != 0};
        if (halvings > LAST_HALF_LIFE)
            break;
        if (!absorb(belief, learner, seen, exp2(-halvings), error))
            return false;
    }
    return true;
}

/* Each distinct count is measured once, which for some families takes long. */
static bool complete_evidence(const Noise *noise, Knowledge *knowledge, Arena *arena,
                              Error *error) {
    Evidence *evidence = &knowledge->evidence;
    Tallies *counts = &knowledge->counts, *ceilings = &knowledge->ceilings;
    tally_settle(counts);
    tally_settle(ceilings);
    if (counts->count > 0)
        fill(evidence->sums, 0, (size_t)noise_statistic_count(noise));
    for (int i = 0; i < counts->count; i++)
        add_statistics(noise, &counts->rows[i].value, counts->rows[i].weight, evidence);
    evidence->pairs = (Atoms){(int)knowledge->weights.count, knowledge->observations.items,
                              knowledge->weights.items};
    evidence->rescaled = tally_by_factor(counts, arena);
    evidence->censored = noise->family->support == SUPPORT_LISTED ? tally_copy(ceilings, arena)
                                                                  : tally_condense(ceilings, arena);
    return !arena->failed || error_no_memory(error);
}

static void pool_scatters(Belief *belief) {
    for (int i = 0; i < belief->count; i++)
        for (int c = 0; belief->about[i].pooled && c <= belief->noises[i].followers; c++)
            belief->about[i].pooled[c] = (PooledScatter){0};
    for (int i = 0; i < belief->count; i++)
        if (belief->about[i].pooled)
            scatter_pool(&belief->noises[i], belief->about[i].scatter, belief->about[i].pooled);
}

static bool update_noise(const Noise *noise, Knowledge *knowledge, Arena *arena, Error *error) {
    knowledge->posterior = (Posterior){.parameters = knowledge->posterior.parameters};
    if (!complete_evidence(noise, knowledge, arena, error))
        return false;
    if (noise->vague_pool)
        return vague_update(noise, &knowledge->evidence, knowledge->scatter, knowledge->pooled,
                            arena, &knowledge->posterior, error);
    return noise->family->update(noise, &knowledge->evidence, arena, &knowledge->posterior, error);
}

bool belief_update(Belief *belief, Error *error) {
    arena_free(&belief->posterior_arena);
    for (int i = 0; i < belief->count; i++)
        if (noise_learns(&belief->noises[i]) && belief->noises[i].memory != 0 &&
            !recall(belief, i, error))
            return false;
    pool_scatters(belief);
    for (int i = 0; i < belief->count; i++)
        if (noise_learns(&belief->noises[i]) &&
            !update_noise(&belief->noises[i], &belief->about[i], &belief->posterior_arena, error))
            return false;
    return true;
}

bool belief_learns_anything(const Belief *belief) {
    for (int i = 0; i < belief->count; i++)
        if (belief->noises[i].prior)
            return true;
    return false;
}

/* Components and rows count from 1. */
static const char *joint_label(const Noise *noise, int entry, Arena *arena) {
    int k = 1 + noise->followers, cell = entry - k - 2;
    if (noise->family->support == SUPPORT_LISTED)
        return arena_format(arena, "count_row_%d", entry + 1);
    if (entry < k)
        return arena_format(arena, "%s_%d", noise->family == &family_joint_normal ? "mean" : "mu",
                            entry + 1);
    if (cell < 0)
        return entry == k ? "count" : "shape";
    return arena_format(arena, "scale_%d_%d", cell / k + 1, cell % k + 1);
}

static const char *lag_label(const Noise *noise, int entry, Arena *arena) {
    const char *deviation = noise->family->support == SUPPORT_REAL ? "sd" : "sigma";
    const char *label = (const char *[]){"mean", "lag", "lag_sd", deviation}[entry % LAG_SUMMARIES];
    return noise->followers > 0 ? arena_format(arena, "%s_%d", label, entry / LAG_SUMMARIES + 1)
                                : label;
}

const char *belief_label(const Noise *noise, int entry, Arena *arena) {
    if (noise->family->has_lag)
        return lag_label(noise, entry, arena);
    if (noise->followers > 0)
        return joint_label(noise, entry, arena);
    if (noise->family->support == SUPPORT_LISTED)
        return arena_format(arena, "count_%s", text_from_number(noise->values[entry]).text);
    return noise->family->posterior_keys[entry].name;
}
