#include "sddp/train/lift.h"

#include <stdlib.h>

#include "sddp/train/rises.h"

/* The cuts of all nodes are numbered through, node by node. */
typedef struct {
    PolicyGraph *graph;
    Walker *walker;
    Goal goal;
    int *valid;         /* of each node: how many of its first cuts need neither fall nor go */
    bool all_are_valid; /* so that they stay so at every moment */
    Watch *watch;
    int count, *first; /* of the cuts; each node's first */
    Equation *equations;
    bool *stays;
    double *raised; /* so far */
    double *rises, *scratch;
    int *order;
    Arena arena;
} Lift;

/* From the last solve, which met the cuts as far as they had been raised. The scratch is all zeros.
 */
static Equation equation_from_flows(Lift *lift, int n, const Answer *answer, double gain) {
    const Node *node = &lift->graph->nodes[n];
    const Edge *edges = node->place->edges;
    double *flows = lift->scratch, total = 0;
    int count = 0;
    for (int e = 0; e < node->place->edge_count; e++)
        bellman_add_flows(&node->stage, answer->workspace, e, flows + lift->first[edges[e].node]);
    for (int e = 0; e < node->place->edge_count; e++)
        for (int l = lift->first[edges[e].node]; l < lift->first[edges[e].node + 1]; l++) {
            lift->order[lift->count + count] = l;
            count += flows[l] > 0;
        }
    const int *bearers = lift->order + lift->count;
    Link *shares = ARENA_NEW(&lift->arena, Link, count);
    for (int i = 0; i < count; i++)
        total += flows[bearers[i]];
    for (int i = 0; shares && i < count; i++) {
        shares[i] = (Link){bearers[i], flows[bearers[i]] / total};
        gain -= node->problem->discount * shares[i].weight * lift->raised[bearers[i]];
        flows[bearers[i]] = 0;
    }
    return (Equation){gain, node->problem->discount, {count, shares}};
}

/* Δ_k = (1 − 1/W) Δ_k: a valid cut that cannot be lifted stays where it is. */
static Equation equation_at_rest(Lift *lift, const Node *node, int k) {
    const Link *itself = arena_copy(&lift->arena, &(Link){k, 1}, 1, sizeof *itself);
    return (Equation){0, 1 - 1 / node->place->remaining_weight, {1, itself}};
}

/* Each slope is the nearest to the one before, so that each solve starts near its answer. A scalar
 * state's slopes are sorted already. */
static void order_cuts(const Cuts *cuts, const double *scales, int *order) {
    int count = cuts_count(cuts), states = cuts_states(cuts);
    for (int i = 0; i < count; i++)
        order[i] = states == 1 ? cuts->envelope.lines[i].index : i;
    for (int i = 1; states > 1 && i < count; i++) {
        const double *from = cuts_slope(cuts, order[i - 1]);
        double least = INFINITY;
        int nearest = i;
        for (int other = i; other < count; other++) {
            const double *to = cuts_slope(cuts, order[other]);
            double distance = 0;
            for (int s = 0; s < states; s++)
                distance += fabs(to[s] - from[s]) * scales[s];
            nearest = distance < least ? other : nearest;
            least = smaller(distance, least);
        }
        int k = order[nearest];
        order[nearest] = order[i];
        order[i] = k;
    }
}

/* Fills in the equations of one node's cuts, marks those that may stay, and raises each to its β̂.
 */
static bool solve_slopes(Lift *lift, int n, Error *error) {
    Node *node = &lift->graph->nodes[n];
    order_cuts(&node->cuts, node->problem->scales, lift->order);
    for (int i = 0; i < cuts_count(&node->cuts); i++) {
        int k = lift->order[i], row = lift->first[n] + k;
        Answer answer;
        if (!watch_allows(lift->watch, error) ||
            !walker_support(lift->walker, n, k, lift->goal, &answer, error))
            return false;
        double gain = answer.lower - cuts_intercept(&node->cuts, k);
        gain -= RISE_ROUNDING * fabs(gain);
        bool is_bounded = answer.status == STAGE_SOLVED && isfinite(gain);
        if (is_bounded && isnan(*cuts_trial_state(&node->cuts, k)) &&
            !cuts_set_trial_state(&node->cuts, k, answer.z, error))
            return false;
        lift->stays[row] = is_bounded || k < lift->valid[n];
        lift->equations[row] = is_bounded ? equation_from_flows(lift, n, &answer, gain)
                                          : equation_at_rest(lift, node, row);
        lift->rises[row] = !is_bounded ? 0 : k < lift->valid[n] ? larger(0, gain) : gain;
    }
    copy(lift->raised + lift->first[n], lift->rises + lift->first[n], cuts_count(&node->cuts));
    cuts_raise(&node->cuts, lift->raised + lift->first[n]);
    return !lift->arena.failed || error_no_memory(error);
}

/* Backward in time, so that each node meets the raised cuts of the next. It drops the slopes that
 * are unbounded. */
static bool sweep(Lift *lift, Error *error) {
    PolicyGraph *graph = lift->graph;
    for (int n = 0; n < graph->count; n++)
        lift->first[n + 1] = lift->first[n] + cuts_count(&graph->nodes[n].cuts);
    lift->count = lift->first[graph->count];
    fill(lift->raised, 0, (size_t)lift->count);
    for (int n = graph->count - 1; n >= 0; n--)
        if (!solve_slopes(lift, n, error))
            return false;
    for (int n = 0; n < graph->count; n++)
        cuts_keep(&graph->nodes[n].cuts, lift->stays + lift->first[n]);
    return true;
}

static void finish_rises(Lift *lift) {
    for (int n = 0; n < lift->graph->count; n++) {
        Cuts *cuts = &lift->graph->nodes[n].cuts;
        double *rises = lift->rises + lift->first[n], *raised = lift->raised + lift->first[n];
        for (int k = 0; k < cuts_count(cuts); k++) {
            double least = lift->all_are_valid ? raised[k] : k < lift->valid[n] ? 0 : -INFINITY;
            rises[k] = larger(least, rises[k]) - raised[k];
        }
        cuts_raise(cuts, rises);
    }
}

/* Other cuts may rest on one that is dropped, so the sweep is then redone without it. The valid
 * cuts first go back to where they were. */
static bool lift_all(Lift *lift, bool *has_floor, Error *error) {
    const PolicyGraph *graph = lift->graph;
    for (;;) {
        if (!sweep(lift, error))
            return false;
        if (policy_graph_cut_count(graph) == lift->count)
            break;
        for (int n = 0; n < graph->count; n++) {
            double *raised = lift->raised + lift->first[n];
            for (int k = 0; k < cuts_count(&graph->nodes[n].cuts); k++)
                raised[k] = k < lift->valid[n] ? -raised[k] : 0;
            cuts_raise(&graph->nodes[n].cuts, raised);
        }
    }
    *has_floor = true;
    for (int n = 0; n < graph->count; n++)
        *has_floor &= lift->stays[lift->first[n] + FLOOR];
    Rises system = {graph,
                    lift->count,
                    lift->first,
                    lift->equations,
                    FOR_CONTROL.of_allowed * walker_allowed_residual(lift->walker),
                    lift->rises,
                    lift->scratch};
    if (!rises_solve(&system, error))
        return false;
    finish_rises(lift);
    return true;
}

static bool run(Lift *lift, bool *has_floor, Error *error) {
    int cuts = policy_graph_cut_count(lift->graph);
    lift->first = ARENA_NEW(&lift->arena, int, lift->graph->count + 1);
    lift->equations = ARENA_NEW(&lift->arena, Equation, cuts);
    lift->stays = ARENA_NEW(&lift->arena, bool, cuts);
    lift->raised = ARENA_NEW(&lift->arena, double, cuts);
    lift->rises = ARENA_NEW(&lift->arena, double, cuts);
    lift->scratch = ARENA_NEW(&lift->arena, double, cuts);
    lift->order = ARENA_NEW(&lift->arena, int, 2 * cuts + 1);
    return lift->arena.failed ? error_no_memory(error) : lift_all(lift, has_floor, error);
}

/* Each new cut crosses V̲ at its state, and is not valid until it has been lifted. */
static bool add_slopes(PolicyGraph *graph, const Particles *slopes, Error *error) {
    for (int i = 0; i < slopes->count; i++) {
        Cuts *cuts = &graph->nodes[slopes->items[i].node].cuts;
        const double *slope = particles_numbers(slopes, i), *state = slope + cuts_states(cuts);
        if (!cuts_add(cuts, slope, cuts_value(cuts, state) - dot(slope, state, cuts_states(cuts)),
                      state, error))
            return false;
    }
    return true;
}

/* A rough lift leaves a share of its gain in every later step, so it is finer than a cut. */
static const Goal FOR_LIFT = {0.1, 0.1, false};

bool lift_valid_cuts(PolicyGraph *graph, Walker *walker, const Particles *slopes, Error *error) {
    Lift lift = {graph, walker, FOR_LIFT, .all_are_valid = slopes->count == 0};
    lift.watch = lift.all_are_valid ? graph->setup->watch : NULL;
    lift.valid = ARENA_NEW(&lift.arena, int, graph->count);
    for (int n = 0; lift.valid && n < graph->count; n++)
        lift.valid[n] = cuts_count(&graph->nodes[n].cuts);
    bool has_floor, ok = add_slopes(graph, slopes, error) && run(&lift, &has_floor, error);
    arena_free(&lift.arena);
    return ok;
}

/* A repair that stops halfway leaves invalid cuts. If the watch strikes, it therefore starts again
 * with this many of each node's latest cuts. */
enum { CUTS_IN_A_HURRY = 8 };

bool lift_repair(PolicyGraph *graph, Walker *walker, bool *has_floor, Error *error) {
    Lift lift = {graph, walker, {.of_allowed = FOR_CUT.of_allowed}, .watch = graph->setup->watch};
    lift.valid = ARENA_NEW(&lift.arena, int, graph->count);
    for (int n = 0; lift.valid && n < graph->count; n++)
        lift.valid[n] = graph->floor_is_assumed;
    bool ok = run(&lift, has_floor, error);
    if (!ok && watch_has_struck(lift.watch) && !lift.arena.failed) {
        for (int n = 0; n < graph->count; n++) {
            Cuts *cuts = &graph->nodes[n].cuts;
            planes_set_intercept(&cuts->planes, FLOOR,
                                 cuts_intercept(cuts, FLOOR) - lift.raised[lift.first[n]]);
            for (int k = 0; k < cuts_count(cuts); k++)
                lift.stays[k] = k >= cuts_count(cuts) - CUTS_IN_A_HURRY;
            cuts_keep(cuts, lift.stays);
            cuts_set_floor(cuts, cuts_slope(cuts, FLOOR), cuts_intercept(cuts, FLOOR));
        }
        lift.watch = NULL;
        ok = run(&lift, has_floor, error);
    }
    arena_free(&lift.arena);
    return ok;
}
