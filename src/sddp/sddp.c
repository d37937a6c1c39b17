#include "sddp/sddp.h"

#include <math.h>
#include <stdlib.h>

#include "sddp/bound/evaluate.h"
#include "sddp/train/sharpen.h"
#include "sddp/train/warm_start.h"

typedef struct {
    SolverSetup setup;
    const TrainingMethod *training;
    int count;
    Trainer *trainers;
    Arena arena;
} Sddp;

static void drop_trainers(Sddp *sddp) {
    for (int p = 0; p < sddp->count; p++)
        trainer_free(&sddp->trainers[p]);
    sddp->count = 0;
    arena_free(&sddp->arena);
}

static bool start_trainers(Sddp *sddp, bool split, Error *error) {
    Parts parts;
    drop_trainers(sddp);
    if (!parts_find(sddp->setup.model, split, &sddp->arena, &parts, error))
        return false;
    sddp->trainers = ARENA_NEW(&sddp->arena, Trainer, parts.count);
    if (!sddp->trainers)
        return error_no_memory(error);
    for (; sddp->count < parts.count; sddp->count++)
        trainer_start(&sddp->trainers[sddp->count], &parts.items[sddp->count], &sddp->setup);
    return true;
}

static void destroy(void *solver) {
    if (solver)
        drop_trainers(solver);
    free(solver);
}

static void *create(const SolverSetup *setup, Error *error) {
    Sddp *sddp = calloc(1, sizeof *sddp);
    if (!sddp) {
        error_no_memory(error);
        return NULL;
    }
    sddp->setup = *setup;
    sddp->training = setup->method.training == TRAINING_FAST ? &training_fast : &training_paper;
    if (start_trainers(sddp, method_splits_model(&setup->method), error))
        return sddp;
    destroy(sddp);
    return NULL;
}

static void values(void *solver, const double *states, int count, double *out) {
    const Sddp *sddp = solver;
    fill(out, 0, (size_t)count);
    for (const Trainer *trainer = sddp->trainers; trainer < sddp->trainers + sddp->count; trainer++)
        for (int j = 0; j < count; j++) {
            double x[MAX_DIMENSION];
            part_gather(trainer->part, states + row_at(j, sddp->setup.model->states),
                        trainer->part->states, x);
            out[j] += cuts_value(&trainer->cuts, x);
        }
}

/* A policy that costs clearly less than the lower_bound, or than cuts that rest on it, refutes it.
 */
static bool test_lower_bound(Sddp *sddp, Estimate cost, Error *error) {
    const Model *model = sddp->setup.model;
    if (!isfinite(model->lower_bound) || !method_gives_bound(&sddp->setup.method))
        return true;
    double claimed = model->lower_bound, at_most = estimate_at_most(cost);
    if (sddp->trainers->floor_is_assumed)
        values(sddp, model->initial, 1, &claimed);
    for (int p = 0; p < sddp->count; p++)
        at_most += 2 * trainer_budget(&sddp->trainers[p]);
    if (!(at_most < claimed))
        return true;
    return FAIL(error, EBOC_BAD_INPUT,
                "lower_bound: %g is wrong: it implies a value of at least %.6g, but a policy "
                "costs only %.6g. It must hold at every state that can be reached",
                model->lower_bound, claimed, cost.mean);
}

static bool report(Sddp *sddp, Progress *progress, Error *error) {
    *progress = (Progress){.finished = true, .converged = true};
    Estimate cost = {0};
    for (const Trainer *trainer = sddp->trainers; trainer < sddp->trainers + sddp->count;
         trainer++) {
        const Progress *own = &trainer->progress;
        progress->finished &= own->finished;
        progress->converged &= own->converged;
        progress->iterations = larger_int(progress->iterations, own->iterations);
        progress->cuts += trainer->cuts.count - 1;
        progress->cuts_offered += own->cuts_offered;
        progress->cuts_reused += own->cuts_reused;
        double value = own->converged ? cuts_value(&trainer->cuts, trainer->initial) : NAN;
        cost.mean += value + trainer->gap.mean;
        cost.high += value + trainer->gap.high;
    }
    return !progress->converged || test_lower_bound(sddp, cost, error);
}

static bool reload(void *solver, const Forecast *forecast, Error *error) {
    Sddp *sddp = solver;
    for (int p = 0; p < sddp->count; p++)
        if (!trainer_load(&sddp->trainers[p], forecast, error))
            return false;
    return true;
}

static bool start_warm(Sddp *sddp, const Forecast *forecast, bool *has_floor, Error *error) {
    *has_floor = true;
    bool ok = reload(sddp, forecast, error);
    for (int p = 0; ok && *has_floor && p < sddp->count; p++)
        ok = warm_start(&sddp->trainers[p], has_floor, error);
    return ok;
}

/* The user's lower_bound is on the whole value, so a model that needs it cannot be split. */
static bool join_parts(Sddp *sddp, Error *error) {
    Doubles table = {0};
    int width = CUT_SLOPES + sddp->setup.model->states;
    bool ok = sddp_export(sddp, &table, error) && start_trainers(sddp, false, error) &&
              sddp_import(sddp, table.items, (int)(table.count / (size_t)width), error);
    free(table.items);
    return ok;
}

static bool begin(void *solver, const Forecast *forecast, const double *state, Progress *progress,
                  Error *error) {
    Sddp *sddp = solver;
    bool has_floor;
    if (!start_warm(sddp, forecast, &has_floor, error))
        return false;
    if (!has_floor && isfinite(sddp->setup.model->lower_bound) &&
        !(join_parts(sddp, error) && start_warm(sddp, forecast, &has_floor, error)))
        return false;
    if (!has_floor)
        return FAIL(error, EBOC_BAD_INPUT,
                    "no lower bound on the value can be derived, since the cost of one step is "
                    "unbounded below over the states' domain. Give the model a lower_bound, or "
                    "give its states a min and a max");
    for (Trainer *trainer = sddp->trainers; trainer < sddp->trainers + sddp->count; trainer++) {
        part_gather(trainer->part, state, trainer->part->states, trainer->current);
        if (!sddp->training->begin(trainer, error))
            return false;
    }
    return report(sddp, progress, error);
}

static bool iterate(void *solver, Progress *progress, Error *error) {
    Sddp *sddp = solver;
    for (Trainer *trainer = sddp->trainers; trainer < sddp->trainers + sddp->count; trainer++)
        if (!trainer->progress.finished && !sddp->training->iterate(trainer, error))
            return false;
    return report(sddp, progress, error);
}

static double step_loss(void *solver, const double *z) {
    const Sddp *sddp = solver;
    double sum = 0, own[2 * MAX_DIMENSION];
    for (const Trainer *trainer = sddp->trainers; trainer < sddp->trainers + sddp->count;
         trainer++) {
        const Problem *problem = trainer->problem;
        Error ignored;
        if (!future_follow_cuts(&trainer->stage->future, &ignored))
            return NAN;
        part_gather(trainer->part, z, problem->size, own);
        sum += problem_expected_cost(problem, own) +
               problem->discount * future_value(&trainer->stage->future, own) -
               cuts_value(&trainer->cuts, own);
    }
    return sum;
}

static bool act(void *solver, double *z, Error *error) {
    Sddp *sddp = solver;
    for (Trainer *trainer = sddp->trainers; trainer < sddp->trainers + sddp->count; trainer++) {
        const Part *part = trainer->part;
        double x[MAX_DIMENSION];
        StageAnswer answer;
        part_gather(part, z, part->states, x);
        if (!trainer_solve(trainer, x, EFFORT_ACT, &answer, NULL, error))
            return false;
        for (int i = part->states; i < part->states + part->controls; i++)
            z[part->variables[i]] = answer.z[i] + 0.0; /* never −0 */
    }
    return true;
}

static bool evaluate(void *solver, bool simulate, Random *random, Evaluation *evaluation,
                     Error *error) {
    Sddp *sddp = solver;
    Moments simulation = {0}, residual = {0};
    int paths = horizon_paths(sddp->setup.model->discount, EVALUATION_STEPS, EVALUATION_PATHS);
    for (int path = 0; path < paths; path++) {
        PathCost cost = {0};
        for (int p = 0; p < sddp->count; p++)
            if (!evaluate_path(&sddp->trainers[p], simulate, random, &cost, error))
                return false;
        if (simulate)
            moments_add(&simulation, cost.simulation);
        moments_add(&residual, cost.residual);
    }
    *evaluation = (Evaluation){moments_estimate(&simulation), moments_estimate(&residual)};
    /* With no residuals the interval has no width, and must still allow for rounding. */
    evaluation->residual.low -= 1e-10 * fabs(residual.mean);
    evaluation->residual.high += 1e-10 * fabs(residual.mean);
    return test_lower_bound(sddp, evaluation->residual, error);
}

const Solver sddp_solver = {
    .create = create,
    .free = destroy,
    .begin = begin,
    .iterate = iterate,
    .reload = reload,
    .values = values,
    .step_loss = step_loss,
    .act = act,
    .evaluate = evaluate,
};

bool sddp_sharpen(void *solver, int iterations, Progress *progress, Error *error) {
    Sddp *sddp = solver;
    for (int p = 0; p < sddp->count; p++)
        if (!sharpen(&sddp->trainers[p], iterations, error))
            return false;
    return report(sddp, progress, error);
}

bool sddp_export(const void *solver, Doubles *table, Error *error) {
    const Sddp *sddp = solver;
    int width = CUT_SLOPES + sddp->setup.model->states;
    for (const Trainer *trainer = sddp->trainers; trainer < sddp->trainers + sddp->count; trainer++)
        for (int k = 0; k < trainer->cuts.count; k++) {
            const Part *part = trainer->part;
            double row[CUT_SLOPES + MAX_DIMENSION] = {part->variables[0],
                                                      trainer->cuts.intercepts.items[k]};
            for (int i = 0; i < part->states; i++)
                row[CUT_SLOPES + part->variables[i]] = cuts_slope(&trainer->cuts, k)[i];
            if (!doubles_append(table, row, (size_t)width, error))
                return false;
        }
    return true;
}

/* A part takes its own rows, and the share of any other row that slopes in its states. */
static bool import_part(Trainer *trainer, const double *table, int rows, Error *error) {
    const Part *part = trainer->part;
    bool ok = cuts_reset(&trainer->cuts, 0, error), has_floor = false;
    for (int r = 0; ok && r < rows; r++) {
        const double *row = table + row_at(r, CUT_SLOPES + part->model->states);
        double slope[MAX_DIMENSION];
        part_gather(part, row + CUT_SLOPES, part->states, slope);
        bool is_own = row[CUT_PART] == part->variables[0], is_flat = true;
        for (int i = 0; i < part->states; i++)
            is_flat &= slope[i] == 0;
        if (is_own && is_flat && !has_floor) {
            trainer->cuts.intercepts.items[FLOOR] = row[CUT_INTERCEPT];
            has_floor = true;
        } else if (is_own || !is_flat) {
            ok = cuts_add(&trainer->cuts, slope, row[CUT_INTERCEPT], NULL, error);
        }
    }
    return ok;
}

bool sddp_import(void *solver, const double *table, int rows, Error *error) {
    Sddp *sddp = solver;
    const Model *model = sddp->setup.model;
    for (int r = 0, width = CUT_SLOPES + model->states; r < rows; r++)
        if (!all_finite(table + row_at(r, width), width))
            return FAIL(error, EBOC_BAD_INPUT, "cut %d holds a number that is not finite", r + 1);
    bool was_joined = isfinite(model->lower_bound) && rows > 0 &&
                      table[row_at(rows - 1, CUT_SLOPES + model->states) + CUT_PART] == 0;
    if (was_joined && !start_trainers(sddp, false, error))
        return false;
    for (int p = 0; p < sddp->count; p++)
        if (!import_part(&sddp->trainers[p], table, rows, error))
            return false;
    return true;
}
