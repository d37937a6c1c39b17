#include "sddp/train/lift.h"

#include "base/discounted.h"
#include "base/tuning.h"

/* Row k of the system Δ = gain + γ P Δ. */
typedef struct {
    double gain, discount;
    LinkRow shares;
} Equation;

/* The cuts of all nodes are numbered through, node by node. */
typedef struct {
    PolicyGraph *graph;
    LiftOptions options;
    int count, *first; /* of the cuts; each node's first */
    Equation *equations;
    bool *stays;
    bool *floor_bears; /* of each node: some cut rests on its floor */
    double *rises, *scratch;
    int *order;
    Arena arena;
} Lift;

static Equation equation_from_duals(Lift *lift, const Node *node, double gain) {
    const GraphNode *place = node->place;
    double *flows = lift->scratch;
    int low = lift->count, high = 0; /* of the cuts that can have a share */
    for (int e = 0; e < place->edge_count; e++) {
        low = smaller_int(low, lift->first[place->edges[e].node]);
        high = larger_int(high, lift->first[place->edges[e].node + 1]);
    }
    low = smaller_int(low, high);
    fill(flows + low, 0, (size_t)(high - low));
    for (int e = 0; e < place->edge_count; e++) {
        int next = place->edges[e].node;
        master_add_flows(&node->stage->master, e, flows + lift->first[next]);
        lift->floor_bears[next] |= flows[lift->first[next] + FLOOR] > 0;
    }
    int count = 0;
    for (int l = low; l < high; l++)
        count += flows[l] > 0;
    Link *shares = ARENA_NEW(&lift->arena, Link, count);
    double total = sum_of(flows + low, high - low);
    for (int l = low, n = 0; l < high && shares; l++)
        if (flows[l] > 0)
            shares[n++] = (Link){l, flows[l] / total};
    return (Equation){gain, node->problem->discount, {count, shares}};
}

/* Δ_k = (1 − 1/W) Δ_k: a valid cut that cannot be lifted stays where it is. */
static Equation equation_at_rest(Lift *lift, const Node *node, int k) {
    const Link *itself = arena_copy(&lift->arena, &(Link){k, 1}, 1, sizeof *itself);
    return (Equation){0, 1 - 1 / node->place->remaining_weight, {1, itself}};
}

static double step_of(const Lift *lift, int k) {
    const Equation *equation = &lift->equations[k];
    const Link *shares = equation->shares.links;
    double onward = 0;
    for (int l = 0; l < equation->shares.count; l++)
        onward += shares[l].weight * lift->rises[shares[l].column];
    return equation->gain + equation->discount * onward - lift->rises[k];
}

/* One sweep of value iteration. Returns the range of its steps. */
static Interval improve_rises(Lift *lift) {
    Interval range = {INFINITY, -INFINITY};
    double *steps = lift->scratch;
    for (int k = 0; k < lift->count; k++) {
        steps[k] = step_of(lift, k);
        range = (Interval){smaller(steps[k], range.low), larger(steps[k], range.high)};
    }
    add_scaled(lift->rises, 1, steps, lift->count);
    return range;
}

/* A cycle of nodes never mixes. Sweeping backward in time, Gauss–Seidel fashion, goes round it at
 * once, and the steps soon shrink by one ratio, so that their sum can be taken ahead. This only
 * gives value iteration its start. */
static void sweep_backward(Lift *lift, int sweeps_left) {
    double *steps = lift->scratch, total = 0, ratio = 0;
    for (double largest = INFINITY;
         largest > LIFT_SYSTEM_ACCURACY * lift->options.accuracy && sweeps_left > 0;
         sweeps_left--) {
        largest = 0;
        for (int k = lift->count - 1; k >= 0; k--) {
            lift->rises[k] += steps[k] = step_of(lift, k);
            largest = larger(largest, fabs(steps[k]));
        }
        double total_before = total, ratio_before = ratio;
        total = sum_of(steps, lift->count);
        ratio = total_before != 0 ? total / total_before : 0;
        if (ratio > 0 && fabs(ratio - ratio_before) < STEADY_RATIO * (1 - ratio)) {
            add_scaled(lift->rises, ratio / (1 - ratio), steps, lift->count);
            total = ratio = 0;
        }
    }
}

/* MacQueen's bound, added at the end, makes the answer valid at any stop, and the iteration as fast
 * as the chain P mixes, however near γ is to 1. */
static void solve_equations(Lift *lift) {
    double nonzeros = 0;
    for (int k = 0; k < lift->count; k++)
        nonzeros += lift->equations[k].shares.count;
    int sweeps_left = (int)larger(LIFT_SWEEPS, LIFT_OPERATIONS / larger(1, nonzeros));
    if (lift->graph->count > 1)
        sweep_backward(lift, sweeps_left);
    Interval range;
    do
        range = improve_rises(lift);
    while (range.high - range.low > LIFT_SYSTEM_ACCURACY * lift->options.accuracy &&
           --sweeps_left > 0);
    for (int n = 0; n < lift->graph->count; n++) {
        double weight = lift->graph->nodes[n].place->remaining_weight;
        for (int k = lift->first[n]; k < lift->first[n + 1]; k++)
            lift->rises[k] += (weight - 1) * range.low;
    }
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

/* Fills in the equations of one node's cuts, and marks those that may stay. */
static bool solve_slopes(Lift *lift, int n, Error *error) {
    const Node *node = &lift->graph->nodes[n];
    const Cuts *cuts = &node->cuts;
    const LiftOptions *options = &lift->options;
    for (int i = 0; i < cuts->count; i++)
        lift->order[i] = (i + 1) % cuts->count;
    for (int i = 0; i < cuts->count; i++) {
        int k = take_nearest(cuts, node->problem->scales, lift->order, i), row = lift->first[n] + k;
        StageQuery query = {.slope = cuts_slope(cuts, k),
                            .guess = cuts_trial_point(cuts, k),
                            .accuracy = options->accuracy,
                            .share = options->share,
                            .incumbent = cuts->intercepts.items[k]};
        if (k == FLOOR && cuts->count > 1 && !lift->floor_bears[n])
            query.accuracy =
                larger(query.accuracy, IDLE_FLOOR_ACCURACY * node->problem->cost_scale);
        StageAnswer answer;
        /* A repair that stopped halfway would leave invalid cuts. */
        if (options->cuts_are_valid && !watch_allows(lift->graph->setup->watch, error))
            return false;
        if (!stage_solve(node->stage, &query, &answer, error))
            return policy_graph_blame(lift->graph, n, error);
        lift->stays[row] = !answer.is_unbounded || options->cuts_are_valid ||
                           (k == FLOOR && options->floor_is_assumed);
        lift->equations[row] =
            answer.is_unbounded ? equation_at_rest(lift, node, row)
                                : equation_from_duals(lift, node, answer.lower - query.incumbent);
    }
    return !lift->arena.failed || error_no_memory(error);
}

/* Solves for every slope, and drops those that are unbounded. */
static bool sweep(Lift *lift, Error *error) {
    PolicyGraph *graph = lift->graph;
    for (int n = 0; n < graph->count; n++) {
        lift->first[n + 1] = lift->first[n] + graph->nodes[n].cuts.count;
        lift->floor_bears[n] = false;
    }
    lift->count = lift->first[graph->count];
    for (int n = 0; n < graph->count; n++)
        if (!solve_slopes(lift, n, error))
            return false;
    for (int n = 0; n < graph->count; n++)
        cuts_keep(&graph->nodes[n].cuts, lift->stays + lift->first[n]);
    return true;
}

static void raise_cuts(Lift *lift, LiftResult *result) {
    for (int n = 0; n < lift->graph->count; n++) {
        Cuts *cuts = &lift->graph->nodes[n].cuts;
        double *rises = lift->rises + lift->first[n];
        for (int k = 0; k < cuts->count; k++) {
            if (lift->options.cuts_are_valid || (k == FLOOR && lift->options.floor_is_assumed))
                rises[k] = larger(0, rises[k]);
            result->largest_rise = larger(result->largest_rise, rises[k]);
        }
        cuts_raise(cuts, rises);
    }
}

static bool lift_all(Lift *lift, LiftResult *result, Error *error) {
    /* Other cuts may rest on one that was dropped, so the sweep is redone without it. */
    do {
        if (!sweep(lift, error))
            return false;
    } while (policy_graph_cut_count(lift->graph) < lift->count);
    for (int n = 0; n < lift->graph->count; n++)
        result->floor_is_unbounded |= !lift->stays[lift->first[n] + FLOOR];
    if (!result->floor_is_unbounded) {
        solve_equations(lift);
        raise_cuts(lift, result);
    }
    return true;
}

bool lift_cuts(PolicyGraph *graph, LiftOptions options, LiftResult *result, Error *error) {
    int cuts = policy_graph_cut_count(graph);
    Lift lift = {.graph = graph, .options = options};
    lift.first = ARENA_NEW(&lift.arena, int, graph->count + 1);
    lift.floor_bears = ARENA_NEW(&lift.arena, bool, graph->count);
    lift.equations = ARENA_NEW(&lift.arena, Equation, cuts);
    lift.stays = ARENA_NEW(&lift.arena, bool, cuts);
    lift.rises = ARENA_NEW(&lift.arena, double, cuts);
    lift.scratch = ARENA_NEW(&lift.arena, double, cuts);
    lift.order = ARENA_NEW(&lift.arena, int, cuts);
    *result = (LiftResult){0};
    bool ok = lift.arena.failed ? error_no_memory(error) : lift_all(&lift, result, error);
    arena_free(&lift.arena);
    return ok;
}
