#include "sddp/train/lift.h"

#include <math.h>

typedef struct {
    int cut;
    double share;
} Flow;

/* Row k of the system Δ = gain + γ P Δ. */
typedef struct {
    double gain;
    int count;
    Flow *flows;
} Equation;

static Equation equation_from_duals(const Stage *stage, double gain, double *shares, Arena *arena) {
    int cuts = stage->future.cuts->count;
    fill(shares, 0, (size_t)cuts);
    master_add_flows(&stage->master, shares);
    Equation equation = {.gain = gain};
    for (int l = 0; l < cuts; l++)
        equation.count += shares[l] > 0;
    equation.flows = ARENA_NEW(arena, Flow, equation.count);
    double total = sum_of(shares, cuts);
    for (int l = 0, n = 0; l < cuts && equation.flows; l++)
        if (shares[l] > 0)
            equation.flows[n++] = (Flow){l, shares[l] / total};
    return equation;
}

/* Δ_k = γ Δ_k: a valid cut that cannot be lifted stays where it is. */
static Equation equation_at_rest(int k, Arena *arena) {
    return (Equation){0, 1, arena_copy(arena, &(Flow){k, 1}, 1, sizeof(Flow))};
}

/* Value iteration. MacQueen's bound, added at the end, makes the answer valid at any stop, and the
 * iteration as fast as the chain P mixes, however near γ is to 1. */
static void solve_equations(const Equation *equations, int count, double discount, double accuracy,
                            double *rises, double *steps) {
    double nonzeros = 0;
    for (int k = 0; k < count; k++)
        nonzeros += equations[k].count;
    int most_sweeps = (int)larger(300, 1e6 / nonzeros);
    Interval range;
    do {
        range = (Interval){INFINITY, -INFINITY};
        for (int k = 0; k < count; k++) {
            const Equation *equation = &equations[k];
            double onward = 0;
            for (const Flow *flow = equation->flows; flow < equation->flows + equation->count;
                 flow++)
                onward += flow->share * rises[flow->cut];
            steps[k] = equation->gain + discount * onward - rises[k];
            range = (Interval){smaller(steps[k], range.low), larger(steps[k], range.high)};
        }
        add_scaled(rises, 1, steps, count);
    } while (range.high - range.low > 0.01 * accuracy && --most_sweeps > 0);
    for (int k = 0; k < count; k++)
        rises[k] += discount * range.low / (1 - discount);
}

/* Moves to order[first] the remaining cut whose slope is nearest to the one before. The master's
 * planes then lie close to where the next solve needs them. The floor stays last. */
static int take_nearest(const Cuts *cuts, const double *scales, int *order, int first) {
    int nearest = first;
    double least = INFINITY;
    for (int n = first; first > 0 && n < cuts->count - 1; n++) {
        const double *from = cuts_slope(cuts, order[first - 1]), *to = cuts_slope(cuts, order[n]);
        double distance = 0;
        for (int i = 0; i < cuts->states; i++)
            distance += fabs(to[i] - from[i]) * scales[i];
        if (distance < least) {
            least = distance;
            nearest = n;
        }
    }
    int k = order[nearest];
    order[nearest] = order[first];
    return order[first] = k;
}

/* Fills in the equations, and marks the cuts that may stay. */
static bool sweep(Stage *stage, const Cuts *cuts, LiftOptions options, Equation *equations,
                  bool *stays, Arena *arena, Error *error) {
    double *shares = ARENA_NEW(arena, double, cuts->count);
    int *order = ARENA_NEW(arena, int, cuts->count);
    bool floor_bears = cuts->count == 1;
    for (int n = 0; n < cuts->count && order; n++)
        order[n] = (n + 1) % cuts->count;
    for (int n = 0; n < cuts->count && !arena->failed; n++) {
        int k = take_nearest(cuts, stage->master.problem->scales, order, n);
        double intercept = cuts->intercepts.items[k];
        StageQuery query = {.slope = cuts_slope(cuts, k),
                            .guess = cuts_anchor(cuts, k),
                            .accuracy = options.accuracy,
                            .share = options.share,
                            .standing = intercept};
        if (k == FLOOR && !floor_bears) /* no cut rests on it, so a rough answer will do */
            query.accuracy = larger(query.accuracy, 0.02 * stage->master.problem->cost_scale);
        StageAnswer answer;
        if (!stage_solve(stage, &query, &answer, error))
            return false;
        stays[k] = !answer.is_unbounded || options.cuts_are_valid ||
                   (k == FLOOR && options.floor_is_assumed);
        equations[k] = answer.is_unbounded
                           ? equation_at_rest(k, arena)
                           : equation_from_duals(stage, answer.lower - intercept, shares, arena);
        floor_bears |= shares[FLOOR] > 0;
    }
    return !arena->failed || error_no_memory(error);
}

static void raise_cuts(Cuts *cuts, LiftOptions options, double *rises, LiftResult *result) {
    for (int k = 0; k < cuts->count; k++) {
        if (options.cuts_are_valid || (k == FLOOR && options.floor_is_assumed))
            rises[k] = larger(0, rises[k]);
        result->largest_rise = larger(result->largest_rise, rises[k]);
    }
    cuts_raise(cuts, rises);
}

bool lift_cuts(Stage *stage, Cuts *cuts, LiftOptions options, LiftResult *result, Error *error) {
    Arena arena = {0};
    Equation *equations = ARENA_NEW(&arena, Equation, cuts->count);
    bool *stays = ARENA_NEW(&arena, bool, cuts->count);
    double *rises = ARENA_NEW(&arena, double, cuts->count);
    double *steps = ARENA_NEW(&arena, double, cuts->count);
    bool ok = !arena.failed || error_no_memory(error);
    /* Others may lean on a slope that turns out unbounded, so the sweep is redone without it. */
    for (int before = 0; ok && before != cuts->count;) {
        before = cuts->count;
        ok = sweep(stage, cuts, options, equations, stays, &arena, error);
        if (ok)
            cuts_keep(cuts, stays);
    }
    *result = (LiftResult){.floor_is_unbounded = ok && !stays[FLOOR]};
    if (ok && stays[FLOOR]) {
        solve_equations(equations, cuts->count, stage->master.problem->discount, options.accuracy,
                        rises, steps);
        raise_cuts(cuts, options, rises, result);
    }
    arena_free(&arena);
    return ok;
}

static bool test_alone(Stage *stage, Cuts *alone, const Cuts *cuts, int k, double accuracy,
                       bool *passes, Error *error) {
    double intercept = cuts->intercepts.items[k];
    copy(alone->slopes.items, cuts_slope(cuts, k), cuts->states);
    alone->intercepts.items[0] = intercept;
    alone->edition++;
    StageAnswer answer;
    if (!stage_solve(stage, &(StageQuery){.slope = cuts_slope(cuts, k), .accuracy = accuracy},
                     &answer, error))
        return false;
    *passes = !answer.is_unbounded && answer.lower >= intercept;
    return true;
}

bool lift_filter(const Problem *problem, Cuts *cuts, bool extensive, double accuracy,
                 Error *error) {
    Arena arena = {0};
    Cuts alone = {.states = cuts->states, .size = cuts->size};
    bool *passes = ARENA_NEW(&arena, bool, cuts->count);
    bool ok = (passes || error_no_memory(error)) && cuts_reset(&alone, 0, error);
    Stage *stage = ok ? stage_create(problem, &alone, extensive, NULL, error) : NULL;
    ok = stage != NULL;
    for (int k = FLOOR + 1; ok && k < cuts->count; k++)
        ok = test_alone(stage, &alone, cuts, k, accuracy, &passes[k], error);
    if (ok)
        cuts_keep(cuts, passes);
    stage_free(stage);
    cuts_free(&alone);
    arena_free(&arena);
    return ok;
}
