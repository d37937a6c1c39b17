#include "sddp/train/trainer.h"

#include <math.h>
#include <stdlib.h>

void trainer_start(Trainer *trainer, const Part *part, const SolverSetup *setup) {
    *trainer = (Trainer){.part = part,
                         .setup = setup,
                         .tolerance = setup->method.tolerance,
                         .is_whole_model = part->states == part->model->states,
                         .cuts = {.states = part->states, .size = part->states + part->controls}};
    random_start(&trainer->random, setup->key, STREAM_TRAINING, (uint64_t)part->variables[0]);
    part_gather(part, part->model->initial, part->states, trainer->initial);
}

static void drop_problem(Trainer *trainer) {
    stage_free(trainer->stage);
    problem_free(trainer->problem);
    trainer->stage = NULL;
    trainer->problem = NULL;
}

void trainer_free(Trainer *trainer) {
    drop_problem(trainer);
    cuts_free(&trainer->cuts);
    free(trainer->visited.items);
    free(trainer->trials.items);
}

/* A new LP for each scenario set: no plane goes stale, and no basis carries bits across. */
bool trainer_load(Trainer *trainer, const Forecast *forecast, Error *error) {
    drop_problem(trainer);
    trainer->haven = (Haven){.states = {INFINITY, -INFINITY}};
    trainer->problem = problem_create(trainer->part, forecast, error);
    if (trainer->problem)
        trainer->stage = stage_create(trainer->problem, &trainer->cuts,
                                      trainer->setup->method.stage == STAGE_EXTENSIVE,
                                      trainer->setup->failure_path, error);
    return trainer->stage != NULL;
}

/* No relative gap can be met at a value of 0, so the budget never falls below what the LP can
 * resolve. With no tolerance the solves are as accurate as for a very small one. */
double trainer_budget(const Trainer *trainer) {
    const Problem *problem = trainer->problem;
    double tolerance = larger(trainer->tolerance, 1e-9);
    return larger(tolerance * fabs(cuts_value(&trainer->cuts, trainer->initial)),
                  1e-7 * problem->cost_scale / (1 - problem->discount));
}

double trainer_step_budget(const Trainer *trainer) {
    return trainer_budget(trainer) * (1 - trainer->problem->discount);
}

bool trainer_solve(Trainer *trainer, const double *state, Effort effort, StageAnswer *answer,
                   double *residual, Error *error) {
    bool may_stop_early = trainer->setup->method.training == TRAINING_FAST;
    StageQuery query = {
        .state = state,
        .accuracy = (effort == EFFORT_ACT ? 0.01 : 0.1) * trainer_step_budget(trainer),
        .share = !may_stop_early        ? 0
                 : effort == EFFORT_ACT ? 0.01
                                        : 0.5,
        .standing = cuts_value(&trainer->cuts, state),
    };
    if (!stage_solve(trainer->stage, &query, answer, error))
        return false;
    if (residual)
        *residual = answer->upper - query.standing;
    return true;
}

bool trainer_step(Trainer *trainer, double *z, Error *error) {
    const Scenarios *scenarios = &trainer->problem->scenarios;
    int scenario = random_choice(&trainer->random, scenarios->weights, scenarios->count);
    return problem_step(trainer->problem, z, scenario, error);
}

bool trainer_cut(Trainer *trainer, const double *state, StageAnswer *answer, Error *error) {
    if (!trainer_solve(trainer, state, EFFORT_LEARN, answer, NULL, error))
        return false;
    trainer->progress.iterations++;
    double gain = answer->lower - cuts_value(&trainer->cuts, state);
    if (trainer->setup->method.training == TRAINING_FAST &&
        gain <= 1e-3 * trainer_step_budget(trainer))
        return true;
    double intercept = answer->lower - dot(answer->slope, state, trainer->part->states);
    return cuts_add(&trainer->cuts, answer->slope, intercept, answer->z, error);
}
