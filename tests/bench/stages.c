/* The two forms of the stage problem on the same trial states, with no lifting, no selection and no
 * splitting of the model. Each builds up its own cuts. */
#include <stdio.h>

#include "bench.h"
#include "sddp/bellman/bellman.h"

enum { TRIALS = 150 };

typedef struct {
    double states[TRIALS][MAX_DIMENSION];
    double seconds, value;
} Lap;

/* With `random`, it follows the policy and writes the states down. Without, it reads them. */
static bool cut_at_trials(const Problem *problem, StageKind kind, Random *random, Lap *lap,
                          Error *error) {
    Cuts cuts = cuts_of(problem->states);
    Stage stage = {problem, 1, &(Successor){&cuts, 1}, kind};
    Workspace workspace = {0};
    double started = clock_seconds(), z[MAX_VARIABLES];
    bool ok = cuts_reset(&cuts, 0, error);
    for (int t = 0; ok && t < TRIALS; t++) {
        Query query = {lap->states[t], .allowed = 1e-6 * problem->cost_scale};
        Answer answer;
        ok = bellman_solve(&stage, &query, &workspace, &answer, error) &&
             cuts_add(&cuts, answer.slope, answer.intercept, NULL, error);
        if (ok && random && t + 1 < TRIALS) {
            copy(z, answer.z, problem->size);
            ok = problem_step(problem, z, random_below(random, problem->scenarios.count), error);
            copy(lap->states[t + 1], z, problem->states);
        }
    }
    lap->seconds = clock_seconds() - started;
    lap->value = ok ? cuts_value(&cuts, lap->states[0]) : 0;
    workspace_free(&workspace);
    cuts_free(&cuts);
    return ok;
}

bool bench_stages(const Study *study, int repeats, Error *error) {
    static Lap lap;
    Whole whole;
    Random random;
    random_start(&random, (RandomKey){1, 0}, STREAM_TRAINING, 0);
    copy(lap.states[0], study->model.initial, study->model.states);
    bool ok = whole_start(&whole, study, error) &&
              cut_at_trials(whole.problem, STAGE_MASTER, &random, &lap, error);
    for (int repeat = 0; ok && repeat < repeats; repeat++) {
        ok = cut_at_trials(whole.problem, study->methods->stage, NULL, &lap, error);
        printf("{\"seconds\": %.9g, \"value\": %.12g}\n", lap.seconds, lap.value);
    }
    whole_free(&whole);
    return ok;
}
