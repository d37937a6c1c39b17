#include "study/information.h"

#include "agent/data_error.h"
#include "study/nature.h"

/* The run has this many steps, and each is shown with this many draws of its noise. That gives σ to
 * about a percent. */
enum { RUN_STEPS = 16384, DRAWS_PER_STEP = 8 };

/* A second belief sees only the first of each step's draws. If the law can be learned at all, both
 * give the same σ; otherwise they differ by up to the root of the draws. */
static const double MOST_DISAGREEMENT = 1.25;

enum { ALL_DRAWS, FIRST_DRAW, BELIEFS };

static bool watch_run(const Study *study, Agent *optimum, Belief *const *beliefs, Arena *arena,
                      Error *error) {
    const Model *model = &study->model;
    bool needs_policy = model->steps->ceilings != NULL;
    Nature nature, next;
    Standing standing;
    Realisation seen;
    Sighting sighting;
    standing_start(&standing, model);
    if (!nature_start(&nature, study, optimum->setup.key, arena, error))
        return false;
    for (int step = 0; step < RUN_STEPS; step++) {
        if (needs_policy && !agent_act_in(optimum, standing.situation, standing.z, error))
            return false;
        for (int draw = 0; draw < DRAWS_PER_STEP; draw++) {
            next = nature;
            nature_step(&next, &seen, &sighting);
            sighting_censor(&sighting, model, study->noises, standing.z);
            for (int b = 0; b < (draw == 0 ? BELIEFS : 1); b++)
                if (!belief_see(beliefs[b], model, &sighting, error))
                    return false;
        }
        nature = next;
        if (needs_policy &&
            !(agent_react(optimum, standing.situation, standing.z, seen.noise, error) &&
              agent_move(optimum, &standing, &seen, error)))
            return false;
    }
    return belief_update(beliefs[ALL_DRAWS], error) && belief_update(beliefs[FIRST_DRAW], error);
}

static bool add_limit(const double *sds, double *variance, Error *error) {
    double sigma = sds[ALL_DRAWS] * sqrt(RUN_STEPS * DRAWS_PER_STEP);
    *variance += sigma * sigma;
    return !(sigma > MOST_DISAGREEMENT * sds[FIRST_DRAW] * sqrt(RUN_STEPS)) ||
           FAIL(error, EBOC_NUMERICAL_FAILURE,
                "the best policy's ceilings hide a part of the noise that the value depends on, so "
                "its error does not fall with the root of the data");
}

bool information_add_variance(const Study *study, Agent *optimum, const Law *laws, double *variance,
                              Error *error) {
    int count = study->model.noises;
    Arena arena = {0};
    Noise *noises = arena_copy(&arena, study->noises, (size_t)count, sizeof *noises);
    if (!noises)
        return error_no_memory(error);
    for (int i = 0; i < count; i++)
        if (!information_needs_simulation(&noises[i]))
            noises[i].prior = NULL;
    Belief *beliefs[BELIEFS] = {belief_create(noises, count, false, error),
                                belief_create(noises, count, false, error)};
    double sds[BELIEFS];
    bool ok =
        beliefs[ALL_DRAWS] && beliefs[FIRST_DRAW] &&
        (!belief_learns_anything(*beliefs) ||
         (watch_run(study, optimum, beliefs, &arena, error) &&
          data_error_at_truth(optimum, laws, (const Belief *const *)beliefs, BELIEFS, sds, error) &&
          add_limit(sds, variance, error)));
    for (int b = 0; b < BELIEFS; b++)
        belief_free(beliefs[b]);
    arena_free(&arena);
    return ok;
}
