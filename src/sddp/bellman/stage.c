/* A master with few planes can be unbounded when the problem is not, so z is held in an artificial
 * box. An answer counts only if the box's multipliers are zero; otherwise the box grows. */
#include "sddp/bellman/stage.h"

#include <math.h>
#include <stdlib.h>

#include "base/tuning.h"
#include "sddp/bellman/explain.h"

/* A point within the limits: the given state or the initial one, and the controls nearest to 0. */
static void find_centre(const Problem *problem, const double *state, double *z) {
    const Part *part = problem->part;
    fill(z, 0, (size_t)problem->size);
    if (!state && problem->states > 0 && !part_is_after_noise(part))
        part_gather(part, part->model->initial, problem->states, z);
    for (int i = 0; i < problem->size; i++)
        z[i] = state && i < problem->states ? state[i] : clamp(z[i], problem->bounds[i]);
}

Stage *stage_create(const Problem *problem, Successors successors, bool extensive,
                    const char *failure_path, Error *error) {
    Stage *stage = calloc(1, sizeof *stage + (size_t)problem->size * sizeof(Interval));
    if (!stage) {
        error_no_memory(error);
        return NULL;
    }
    stage->failure_path = failure_path;
    stage->centre = calloc((size_t)problem->size, sizeof *stage->centre);
    if (stage->centre)
        find_centre(problem, NULL, stage->centre);
    if ((stage->centre || error_no_memory(error)) &&
        future_start(&stage->future, problem, successors, error) &&
        master_start(&stage->master, &stage->future, extensive, stage->centre, error))
        return stage;
    stage_free(stage);
    return NULL;
}

void stage_free(Stage *stage) {
    if (!stage)
        return;
    master_free(&stage->master);
    future_free(&stage->future);
    free(stage->centre);
    free(stage);
}

static void set_objective(Stage *stage, const double *slope) {
    const Problem *problem = stage->master.problem;
    for (int i = 0; i < problem->states && (slope || stage->has_slope); i++)
        lp_set_cost(stage->master.lp, i, problem->linear[i] - (slope ? slope[i] : 0));
    stage->has_slope = slope != NULL;
}

static void set_box(Stage *stage, const StageQuery *query, const double *centre, double radius) {
    const Problem *problem = stage->master.problem;
    for (int i = 0; i < problem->size; i++) {
        Interval limits = problem->bounds[i];
        double reach = radius * problem->scales[i];
        stage->box[i] = query->state && i < problem->states
                            ? (Interval){centre[i], centre[i]}
                            : (Interval){larger(limits.low, centre[i] - reach),
                                         smaller(limits.high, centre[i] + reach)};
        lp_set_column_bounds(stage->master.lp, i, stage->box[i]);
    }
}

/* The variable that presses hardest against an artificial wall, or −1. */
static int pressing_variable(const Stage *stage, const StageQuery *query) {
    const Problem *problem = stage->master.problem;
    double hardest = LEAST_BOX_MULTIPLIER * problem->fineness * problem->cost_scale;
    int pressing = -1;
    for (int i = query->state ? problem->states : 0; i < problem->size; i++) {
        Interval limits = problem->bounds[i];
        double force = lp_reduced_cost(stage->master.lp, i) * problem->scales[i];
        bool is_artificial =
            force > 0 ? stage->box[i].low > limits.low : stage->box[i].high < limits.high;
        if (is_artificial && fabs(force) > hardest) {
            hardest = fabs(force);
            pressing = i;
        }
    }
    return pressing;
}

/* Along a flat direction the answer rests on a wall, and a guess that followed it would drift. */
static bool touches_wall(const Stage *stage, const double *z) {
    const Problem *problem = stage->master.problem;
    for (int i = 0; i < problem->size; i++) {
        Interval limits = problem->bounds[i], box = stage->box[i];
        if ((z[i] == box.low && box.low > limits.low) ||
            (z[i] == box.high && box.high < limits.high))
            return true;
    }
    return false;
}

static double allowed_gap(const StageQuery *query, double upper) {
    return isfinite(upper) ? larger(query->accuracy, query->share * fabs(upper - query->incumbent))
                           : query->accuracy;
}

static void keep_if_best(Stage *stage, const StageQuery *query, const double *z,
                         StageAnswer *answer) {
    const Problem *problem = stage->master.problem;
    double value = problem->constant + master_evaluate(&stage->master, z) -
                   (query->slope ? dot(query->slope, z, problem->states) : 0);
    if (value < answer->upper) {
        answer->upper = value;
        copy(answer->z, z, problem->size);
    }
}

/* Reads the LP's answer into z. */
static void take_point(Stage *stage, const StageQuery *query, double *z, StageAnswer *answer) {
    Master *master = &stage->master;
    for (int i = 0; i < master->problem->size; i++)
        z[i] = clamp(lp_value(master->lp, i), stage->box[i]);
    answer->lower = master->problem->constant + lp_objective(master->lp);
    stage_lp_age_planes(&master->stage_lp);
    keep_if_best(stage, query, z, answer);
}

/* The last bit of a control on the wrong side of a huge penalty's kink can cost more than all else.
 */
static void step_off_kinks(Stage *stage, const StageQuery *query, StageAnswer *answer) {
    const Problem *problem = stage->master.problem;
    double z[MAX_VARIABLES];
    for (int i = problem->states; i < problem->size; i++)
        for (int side = -1; side <= 1 && answer->upper - answer->lower > query->accuracy;
             side += 2) {
            copy(z, answer->z, problem->size);
            z[i] = clamp(z[i] + side * OFF_THE_KINK * (problem->scales[i] + fabs(z[i])),
                         problem->bounds[i]);
            keep_if_best(stage, query, z, answer);
        }
}

/* The point must be feasible. */
static bool probe(Stage *stage, const StageQuery *query, const double *z, StageAnswer *answer,
                  Error *error) {
    keep_if_best(stage, query, z, answer);
    return master_support_future(&stage->master, z, error);
}

/* With several states, the LP's answers leap from wall to wall, and their planes say little of the
 * optimum. One near the best point says more, and costs no LP. */
static bool probe_near_best(Stage *stage, const StageQuery *query, const double *z,
                            StageAnswer *answer, Error *error) {
    const Problem *problem = stage->master.problem;
    if (problem->next_states == 1 || !isfinite(answer->upper) ||
        memcmp(z, answer->z, (size_t)problem->size * sizeof *z) == 0)
        return true;
    double near[MAX_VARIABLES];
    copy(near, z, problem->size);
    for (int i = 0; i < problem->size; i++)
        near[i] = answer->z[i] + PROBE_STEP * (near[i] - answer->z[i]);
    return probe(stage, query, near, answer, error);
}

typedef enum { SOLVED, BOX_BINDS, BOX_IS_INFEASIBLE } BoxOutcome;

/* Kelley's method within the present box. */
static bool solve_in_box(Stage *stage, const StageQuery *query, StageAnswer *answer,
                         BoxOutcome *outcome, Error *error) {
    Master *master = &stage->master;
    int most_rounds = KELLEY_ROUNDS + KELLEY_ROUNDS_PER_VARIABLE * master->problem->size, added = 1;
    double z[MAX_VARIABLES], before[MAX_VARIABLES];
    size_t bytes = (size_t)master->problem->size * sizeof *z;
    for (int round = 1; added > 0; round++) {
        LpOutcome status;
        if (!lp_solve(master->lp, &status, error))
            return false;
        if (status != LP_OPTIMAL) {
            *outcome = BOX_IS_INFEASIBLE;
            return status == LP_INFEASIBLE || FAIL(error, EBOC_NUMERICAL_FAILURE,
                                                   "the LP solver calls a bounded LP unbounded");
        }
        take_point(stage, query, z, answer);
        *outcome = pressing_variable(stage, query) < 0 ? SOLVED : BOX_BINDS;
        double gap = allowed_gap(query, answer->upper);
        /* The planes at a repeated z are in place, so what is left of the gap is rounding. */
        bool repeats = round > 1 && memcmp(z, before, bytes) == 0;
        if (answer->upper - answer->lower <= gap || repeats)
            break;
        answer->is_cut_short = round == most_rounds;
        if (answer->is_cut_short)
            break;
        memcpy(before, z, bytes);
        if (!master_refine(master, z, gap, &added, error) ||
            (added > 0 && !probe_near_best(stage, query, z, answer, error)))
            return false;
    }
    return isfinite(answer->upper) ||
           FAIL(error, EBOC_NUMERICAL_FAILURE, "no control was found that meets the constraints");
}

static bool solve(Stage *stage, const StageQuery *query, StageAnswer *answer, Error *error) {
    const Problem *problem = stage->master.problem;
    double *centre = stage->centre, radius = BOX_WITHOUT_GUESS;
    find_centre(problem, query->state, centre);
    for (int i = 0; i < problem->states; i++)
        radius = larger(radius, BOX_PER_STATE * fabs(centre[i]) / problem->scales[i]);
    double last_radius = radius / BOX_WITHOUT_GUESS * LAST_BOX;
    bool has_guess = query->guess && !isnan(query->guess[0]);
    if (has_guess) {
        for (int i = 0; i < problem->size; i++)
            centre[i] = clamp(query->guess[i], problem->bounds[i]);
        radius = BOX_AROUND_GUESS;
    }
    if (!master_prepare(&stage->master, centre, error))
        return false;
    if (has_guess && problem->next_states > 1 && !probe(stage, query, centre, answer, error))
        return false;
    set_objective(stage, query->slope);

    BoxOutcome outcome = BOX_BINDS;
    while (outcome != SOLVED && radius < last_radius) {
        set_box(stage, query, centre, radius);
        if (!solve_in_box(stage, query, answer, &outcome, error))
            return false;
        radius *= BOX_GROWTH;
    }
    if (outcome == SOLVED)
        return true;
    int pressing = outcome == BOX_BINDS ? pressing_variable(stage, query) : -1;
    answer->is_unbounded = pressing >= 0;
    if (answer->is_unbounded && query->slope)
        return true;
    double direction = pressing >= 0 ? -lp_reduced_cost(stage->master.lp, pressing) : 0;
    set_box(stage, query, centre, INFINITY);
    StageLp *failed = &stage->master.stage_lp;
    if (pressing >= 0)
        return explain_unbounded(failed, pressing, direction, stage->failure_path, error);
    return explain_infeasible(failed, stage->box, stage->has_slope, stage->failure_path, error);
}

bool stage_solve(Stage *stage, const StageQuery *query, StageAnswer *answer, Error *error) {
    const Problem *problem = stage->master.problem;
    const Part *part = problem->part;
    answer->is_unbounded = answer->is_cut_short = false;
    answer->upper = INFINITY;
    if (!solve(stage, query, answer, error)) {
        if (query->state)
            error_prefix(error, "at %s",
                         variables_describe(part->variables, query->state, part->states).text);
        return false;
    }
    if (problem->has_huge_cost && query->state)
        step_off_kinks(stage, query, answer);
    answer->residual = answer->upper - query->incumbent;
    if (query->guess && !answer->is_unbounded && !touches_wall(stage, answer->z))
        copy(query->guess, answer->z, problem->size);
    for (int i = 0; query->state && i < problem->states; i++)
        answer->slope[i] = lp_reduced_cost(stage->master.lp, i);
    return true;
}
