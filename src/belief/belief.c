#include "belief/belief.h"

#include <stdlib.h>

#include "base/text.h"

static void start_scatter(const Noise *noises, int i, Knowledge *about, Arena *arena) {
    int first = 0, components = 1 + noises[i].followers;
    while (!noises[first].prior || noises[first].vague_pool != noises[i].vague_pool)
        first++;
    about[i].scatter = ARENA_NEW(arena, Moments, components);
    about[i].pooled = first < i ? about[first].pooled : ARENA_NEW(arena, PooledScatter, components);
}

Belief *belief_create(const Noise *noises, int count, bool keeps_observations, Error *error) {
    Arena arena = {0};
    Belief *belief = ARENA_NEW(&arena, Belief, 1);
    Knowledge *about = ARENA_NEW(&arena, Knowledge, count);
    for (int i = 0; i < count && about; i++) {
        if (!noises[i].prior)
            continue;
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
    for (int i = 0; i < belief->count; i++)
        free(belief->about[i].observations.items);
    arena_free(&belief->posterior_arena);
    arena_free(&belief->arena);
}

bool belief_observe(Belief *belief, int noise, double value, Error *error) {
    return belief_observe_row(belief, noise, &value, error);
}

bool belief_observe_row(Belief *belief, int noise, const double *row, Error *error) {
    const Noise *observed = &belief->noises[noise];
    Knowledge *knowledge = &belief->about[noise];
    if (!observed->prior)
        return true;
    if (belief->keeps_observations &&
        !doubles_append(&knowledge->observations, row, 1 + (size_t)observed->followers, error))
        return false;
    Evidence *evidence = &knowledge->evidence;
    if (evidence->count == 0)
        evidence->origin = *row;
    double statistics[MAX_PARAMETERS];
    noise_measure(observed, row, evidence->origin, statistics);
    add_scaled(evidence->sums, 1, statistics, noise_statistic_count(observed));
    evidence->count += 1;
    if (knowledge->scatter)
        scatter_add(observed, row, knowledge->scatter);
    return true;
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
    if (noise->vague_pool)
        return vague_update(noise, &knowledge->evidence, knowledge->scatter, knowledge->pooled,
                            arena, &knowledge->posterior, error);
    return noise->family->update(noise, &knowledge->evidence, arena, &knowledge->posterior, error);
}

bool belief_update(Belief *belief, Error *error) {
    arena_free(&belief->posterior_arena);
    pool_scatters(belief);
    for (int i = 0; i < belief->count; i++)
        if (belief->noises[i].prior &&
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

const char *belief_label(const Noise *noise, int entry, Arena *arena) {
    if (noise->followers > 0)
        return joint_label(noise, entry, arena);
    if (noise->family->support == SUPPORT_LISTED)
        return arena_format(arena, "count_%s", text_from_number(noise->values[entry]).text);
    return noise->family->posterior_keys[entry].name;
}
