/* Kelley's cutting planes on the master LP. An answer counts once its proved bound is near the true
 * objective at a feasible point. Until then, ever more careful LP methods take over. */
#include "sddp/bellman/bellman.h"

#include <float.h>

void workspace_free(Workspace *workspace) {
    master_free(&workspace->master);
    future_free(&workspace->future);
    arena_free(&workspace->arena);
    *workspace = (Workspace){0};
}

static bool open_workspace(const Stage *stage, Workspace *workspace, bool needs_lp, Error *error) {
    const Problem *problem = stage->problem;
    Arena *arena = &workspace->arena;
    bool ok = true;
    if (!workspace->scratch) {
        workspace->scratch = ARENA_NEW(arena, double, problem->room);
        workspace->z = ARENA_NEW(arena, double, problem->size);
        workspace->slope = ARENA_NEW(arena, double, problem->states);
        ok = future_start(&workspace->future, stage, arena, error);
    }
    if (ok && needs_lp && workspace->master.curve_count == 0)
        ok = future_allow_planes(&workspace->future, problem, error) &&
             master_start(&workspace->master, stage, &workspace->future, arena, error);
    if (!ok)
        workspace_free(workspace);
    return ok && future_follow_cuts(&workspace->future, stage, error);
}

bool bellman_evaluate(const Stage *stage, const double *z, double allowed, Workspace *workspace,
                      double *value, Error *error) {
    if (!open_workspace(stage, workspace, false, error))
        return false;
    double onward =
        stage->problem->discount * future_outcomes(&workspace->future, stage, z, allowed);
    if (value)
        *value = problem_expected_cost(stage->problem, z, workspace->scratch) + onward;
    return true;
}

void bellman_add_flows(const Stage *stage, const Workspace *workspace, int successor,
                       double *flows) {
    master_add_flows(&workspace->master, stage, &workspace->future, successor, flows);
}

typedef struct {
    const Stage *stage;
    const Query *query;
    Workspace *workspace;
    Answer *answer;
    LpOutcome outcome;
} Solve;

static double allowed_at(const Query *query, double objective) {
    return larger(query->share * fabs(objective - query->incumbent), query->allowed);
}

static bool evaluate(Solve *solve, double allowed, Error *error) {
    const Problem *problem = solve->stage->problem;
    Workspace *workspace = solve->workspace;
    const double *z = workspace->master.lp.program.values;
    double objective;
    if (!master_evaluate(&workspace->master, solve->stage, &workspace->future, allowed,
                         workspace->scratch, &objective, error))
        return false;
    objective += problem->constant;
    objective -= solve->query->slope ? dot(solve->query->slope, z, problem->states) : 0;
    if (objective < solve->answer->upper) {
        solve->answer->upper = objective;
        copy(workspace->z, z, problem->size);
    }
    return true;
}

/* Kelley's method needs rounds in proportion to the variables. This is many times the need. */
enum { MOST_ROUNDS_PER_VARIABLE = 200 };

/* Within the present walls. The pools are priced first, as that costs far less than an evaluation.
 * Slack planes go only once the objective has risen, so that the method cannot cycle. */
static bool run_rounds(Solve *solve, Error *error) {
    const Problem *problem = solve->stage->problem;
    Master *master = &solve->workspace->master;
    Answer *answer = solve->answer;
    double objective = -INFINITY;
    for (int left = MOST_ROUNDS_PER_VARIABLE * (problem->size + 1);; left--) {
        if (!lp_solve(&master->lp, solve->workspace->method, &solve->outcome, error))
            return false;
        if (solve->outcome != LP_OPTIMAL)
            return true;
        double before = objective;
        objective = problem->constant + master->lp.program.objective;
        if (objective > before + solve->query->allowed)
            master_drop_slack_planes(master);
        double allowed = larger(solve->query->share * (objective - solve->query->incumbent),
                                solve->query->allowed);
        if (left > 0 && master_price_pools(master, allowed))
            continue;
        if (!evaluate(solve, allowed, error))
            return false;
        answer->is_cut_short = left <= 0;
        if (left <= 0 ||
            (isfinite(answer->upper) &&
             answer->upper - objective <= allowed_at(solve->query, answer->upper)) ||
            !master_price_pools(master, allowed))
            return true;
    }
}

/* The walls, in scales: wide enough for most answers, also beside a large state. They grow while
 * they bind, and a problem is unbounded if its objective falls ever further, to the last. */
static const double FIRST_REACH = 16, REACH_PER_STATE = 4, REACH_GROWTH = 32;
enum { MOST_REACHES = 6 };

/* Shares of a typical cost and the objective. A gap below the first is no reason to doubt a method.
 * Nor is the rounding of huge costs that cancel, up to the second. */
static const double LEAST_DOUBT = 1e-12, MOST_NOISE = 1e-4;

static LpProof prove(Solve *solve) {
    const Problem *problem = solve->stage->problem;
    const Query *query = solve->query;
    Answer *answer = solve->answer;
    int parameters = query->slope ? 0 : problem->states;
    LpProof proof = master_prove(&solve->workspace->master, parameters, solve->workspace->slope);
    answer->slope = query->slope ? query->slope : solve->workspace->slope;
    answer->intercept = problem->constant + proof.intercept;
    answer->lower = answer->intercept + dot(answer->slope, query->state, parameters);
    return proof;
}

static bool is_tight(const Solve *solve, const LpProof *proof) {
    const Answer *answer = solve->answer;
    double size = solve->stage->problem->cost_scale + fabs(answer->upper);
    double noise =
        clamp(64 * DBL_EPSILON * proof->size, (Interval){LEAST_DOUBT * size, MOST_NOISE * size});
    return isfinite(answer->upper) &&
           answer->upper - answer->lower <= allowed_at(solve->query, answer->upper) + noise;
}

/* With the workspace's method. `doubt` comes back as 0 for an answer that stands, or else as its
 * gap, which is infinite if there is no answer. */
static bool attempt(Solve *solve, double *doubt, Error *error) {
    const Problem *problem = solve->stage->problem;
    const double *state = solve->query->state;
    Lp *lp = &solve->workspace->master.lp;
    Answer *answer = solve->answer;
    double reach = FIRST_REACH, last_fall = INFINITY;
    bool still_falls = false;
    for (int i = 0; state && i < problem->states; i++)
        while (reach * problem->scales[i] < REACH_PER_STATE * fabs(state[i]))
            reach *= REACH_PER_STATE;
    *answer =
        (Answer){STAGE_INFEASIBLE, solve->workspace, .z = solve->workspace->z, .upper = INFINITY};
    for (int left = MOST_REACHES; left > 0; left--, reach *= REACH_GROWTH) {
        lp_set_reach(lp, reach);
        double before = answer->upper;
        if (!run_rounds(solve, error))
            return false;
        if (solve->outcome == LP_INFEASIBLE && answer->status == STAGE_INFEASIBLE)
            continue;
        if (solve->outcome != LP_OPTIMAL) {
            still_falls &= left == 1; /* the last walls may be too far out for the method */
            break;
        }
        LpProof proof = prove(solve);
        if (is_tight(solve, &proof) || proof.pressing < 0) {
            bool is_feasible = isfinite(answer->upper) && lp_is_feasible(lp);
            answer->status = STAGE_SOLVED;
            *doubt = !is_feasible ? INFINITY
                     : is_tight(solve, &proof) || answer->is_cut_short
                         ? 0
                         : smaller(answer->upper - answer->lower, DBL_MAX / 2);
            return true;
        }
        answer->status = STAGE_UNBOUNDED;
        answer->runaway = proof.pressing;
        still_falls = before - answer->upper > last_fall;
        last_fall = before - answer->upper;
    }
    *doubt = answer->status != STAGE_UNBOUNDED ? INFINITY : still_falls ? 0 : DBL_MAX;
    return true;
}

/* A tableau with more entries leaves the cache, and GLPK's sparse factors win. */
enum { MOST_DENSE_ENTRIES = 1 << 19 };

static bool is_small(const Stage *stage) {
    const Problem *problem = stage->problem;
    double added = problem->next_states + problem->term_count;
    return stage->kind == STAGE_MASTER &&
           (problem->constraint_count + added) * (problem->size + added) <= MOST_DENSE_ENTRIES;
}

/* Large costs can mislead any method, so the constraints are asked alone. GLPK has the last word.
 */
static bool confirm_infeasible(const Solve *solve, bool *is_infeasible, Error *error) {
    Problem bare = *solve->stage->problem;
    *is_infeasible = solve->workspace->method == LP_GLPK;
    if (solve->stage->successor_count + bare.term_count == 0)
        return true;
    bare.term_count = bare.next_states = 0;
    Workspace workspace = {0};
    Answer answer;
    bool ok = bellman_solve(&(Stage){&bare, .kind = STAGE_GLPK}, solve->query, &workspace, &answer,
                            error);
    workspace_free(&workspace);
    *is_infeasible = ok && answer.status == STAGE_INFEASIBLE;
    return ok;
}

/* The second try starts from a fresh tableau, since pivots pile up rounding. If no answer stands,
 * the last is taken, unless another was clearly less doubtful. That is then worked out again. */
static bool solve_surely(Solve *solve, Error *error) {
    static const LpMethod methods[] = {LP_DENSE, LP_DENSE, LP_GLPK, LP_RATIONAL};
    Workspace *workspace = solve->workspace;
    LpMethod best = LP_GLPK;
    double doubt, least = INFINITY;
    for (int m = is_small(solve->stage) ? 0 : 2; m < COUNT_OF(methods); m++) {
        bool is_infeasible = false;
        workspace->method = methods[m];
        if (!attempt(solve, &doubt, error) ||
            (solve->outcome == LP_INFEASIBLE && solve->answer->status == STAGE_INFEASIBLE &&
             !confirm_infeasible(solve, &is_infeasible, error)))
            return false;
        if (doubt == 0 || is_infeasible)
            return true;
        best = doubt <= least ? methods[m] : best;
        least = smaller(doubt, least);
        master_anchor(&workspace->master);
        if (methods[m] == LP_DENSE)
            lp_forget(&workspace->master.lp);
    }
    if (isfinite(doubt) && doubt / 2 <= least)
        return true;
    workspace->method = best;
    return attempt(solve, &doubt, error) &&
           (isfinite(doubt) || FAIL(error, EBOC_NUMERICAL_FAILURE,
                                    "no LP method found a control that meets the constraints"));
}

/* The first planes, if any are needed, touch at this state and the last control. */
static void pose(const Problem *problem, const Query *query, Workspace *workspace) {
    Lp *lp = &workspace->master.lp;
    for (int i = 0; i < problem->states; i++) {
        double x = query->state ? query->state[i] : 0;
        lp_set_limits(lp, i, query->slope ? problem->bounds[i] : (Interval){x, x});
        lp_set_cost(lp, i, problem->linear[i] - (query->slope ? query->slope[i] : 0));
        workspace->z[i] = x;
    }
}

bool bellman_solve(const Stage *stage, const Query *query, Workspace *workspace, Answer *answer,
                   Error *error) {
    if (!open_workspace(stage, workspace, true, error))
        return false;
    workspace->future.chooser.work = workspace->master.lp.program.work = 0;
    pose(stage->problem, query, workspace);
    if (!master_prepare(&workspace->master, stage, &workspace->future, workspace->z,
                        workspace->scratch, error) ||
        !solve_surely(&(Solve){stage, query, workspace, answer, LP_DOUBT}, error))
        return false;
    answer->residual = answer->upper - query->incumbent;
    answer->work = workspace->future.chooser.work + workspace->master.lp.program.work;
    return true;
}
