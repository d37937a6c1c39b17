#include "sddp/bound/evaluate.h"

#include "sddp/bound/haven.h"

bool evaluate_path(Trainer *trainer, bool simulate, Random *random, PathCost *cost, Error *error) {
    const Problem *problem = trainer->problem;
    Horizon horizon = horizon_draw(problem->discount, random);
    int simulated = simulate ? horizon_truncated(problem->discount) : 0;
    double z[2 * MAX_DIMENSION], discount = 1;
    copy(z, trainer->initial, problem->states);
    cost->residual += cuts_value(&trainer->cuts, z);
    for (int step = 0; step < simulated || step < horizon.steps; step++) {
        if (!simulate && haven_holds(&trainer->haven, z)) {
            cost->residual += haven_rest(&trainer->haven, &horizon, step);
            break;
        }
        StageAnswer answer;
        double residual;
        if (!trainer_solve(trainer, z, EFFORT_ACT, &answer, &residual, error))
            return false;
        copy(z, answer.z, problem->size);
        int scenario = random_choice(random, problem->scenarios.weights, problem->scenarios.count);
        if (step < horizon.steps)
            cost->residual += horizon_weight(&horizon, step) * residual;
        if (step < simulated)
            cost->simulation += discount * problem_scenario_cost(problem, z, scenario);
        discount *= problem->discount;
        if (!problem_step(problem, z, scenario, error))
            return false;
    }
    return true;
}
