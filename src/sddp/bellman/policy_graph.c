#include "sddp/bellman/policy_graph.h"

#include <stdlib.h>

#include "base/tuning.h"
#include "belief/joint_law.h"
#include "sddp/bellman/problem_build.h"
#include "sddp/bellman/weights.h"

static Successor *successors_of(PolicyGraph *graph, const GraphNode *place) {
    Successor *items = ARENA_NEW(&graph->arena, Successor, place->edge_count);
    for (int e = 0; items && e < place->edge_count; e++)
        items[e].cuts = &graph->nodes[place->edges[e].node].cuts;
    return items;
}

/* By a hash table of the parts' addresses. */
static bool find_twins(PolicyGraph *graph, Error *error) {
    size_t size = row_at(2, graph->count) + 1;
    const Node **table = calloc(size, sizeof(Node *));
    for (Node *node = graph->nodes; table && node < graph->nodes + graph->count; node++) {
        size_t slot = (uintptr_t)node->part / sizeof(Part) % size;
        while (table[slot] && table[slot]->part != node->part)
            slot = (slot + 1) % size;
        table[slot] = table[slot] ? table[slot] : node;
        node->twin = (int)(table[slot] - graph->nodes);
    }
    bool ok = table || error_no_memory(error);
    free(table);
    return ok;
}

bool policy_graph_start(PolicyGraph *graph, Graph *layout, const SolverSetup *setup, Error *error) {
    graph->setup = setup;
    graph->layout = layout;
    graph->states = layout->most_states;
    graph->nodes = ARENA_NEW(&graph->arena, Node, layout->count);
    for (const GraphNode *place = layout->nodes;
         place < layout->nodes + layout->count && !graph->arena.failed; place++)
        graph->nodes[graph->count++] = (Node){.part = place->part,
                                              .place = place,
                                              .cuts = cuts_of(place->part->states),
                                              .successors = successors_of(graph, place)};
    if (graph->arena.failed)
        return error_no_memory(error);
    point_gather(&graph->initial, graph, setup->model->start, setup->model->initial);
    return find_twins(graph, error);
}

void policy_graph_free(PolicyGraph *graph) {
    for (int n = 0; n < graph->count; n++) {
        if (graph->nodes[n].twin == n)
            problem_free(graph->nodes[n].problem);
        cuts_free(&graph->nodes[n].cuts);
    }
    arena_free(&graph->arena);
}

double edge_chance(const Edge *edge, const NoiseShape *shapes, const Law *laws) {
    double chance = edge->condition_count > 0 ? 1 : edge->probability;
    for (const Condition *given = edge->conditions;
         given < edge->conditions + edge->condition_count; given++) {
        const NoiseShape *shape = &shapes[given->noise];
        chance *= law_chance(&laws[given->noise],
                             shape->outcomes + row_at(given->outcome, shape->dimension));
    }
    return chance;
}

static bool weigh_edges(PolicyGraph *graph, Error *error) {
    bool has_changed = false;
    for (Node *node = graph->nodes; node < graph->nodes + graph->count; node++) {
        double total = 0;
        for (int e = 0; e < node->place->edge_count; e++) {
            Edge *edge = &node->place->edges[e];
            double chance =
                edge_chance(edge, graph->setup->model->shapes, forecast_laws(graph->forecast));
            has_changed |= chance != edge->probability;
            total += node->successors[e].probability = edge->probability = chance;
        }
        if (node->place->edge_count > 0 && !(fabs(total - 1) <= DOMAIN_SLACK))
            return FAIL(error, EBOC_BAD_INPUT,
                        "a noise that multiplies the recourse takes values that are not listed");
    }
    return !has_changed || graph_weigh(graph->layout, error);
}

/* A step with recourse: what its first half leaves to the others. */
typedef struct {
    const Part *whole;
    Problem *gauge; /* of that */
    const Node *before;
} Halfway;

static bool load_problem(Node *node, Forecast *forecast, Halfway *halfway, Error *error) {
    const Part *part = node->part;
    if (part->whole && part->whole != halfway->whole) {
        problem_free(halfway->gauge);
        halfway->whole = part->whole;
        halfway->gauge = problem_create_gauge(part->whole, forecast_laws(forecast), error);
        if (!halfway->gauge)
            return false;
    }
    Arena arena = {0};
    Scenarios scenarios = {1, (const double[]){1}, .is_exact = true};
    node->partition = NULL;
    if ((part_is_after_noise(part) && part->noises == 0) ||
        (forecast_partition(forecast, part_noises(part), &node->partition, error) &&
         forecast_scenarios(forecast, part_noises(part), &arena, &scenarios, error)))
        node->problem =
            part->whole
                ? problem_create_half(part, &scenarios, halfway->gauge,
                                      part_is_after_noise(part) ? halfway->before->problem : NULL,
                                      error)
                : problem_create(part, &scenarios, error);
    node->partition_version = node->partition ? node->partition->version : 0;
    arena_free(&arena);
    return node->problem != NULL;
}

bool policy_graph_load(PolicyGraph *graph, Forecast *forecast, Error *error) {
    Halfway halfway = {.before = graph->nodes};
    graph->forecast = forecast;
    bool ok = weigh_edges(graph, error);
    for (int n = 0; n < graph->count; n++) {
        if (graph->nodes[n].twin == n)
            problem_free(graph->nodes[n].problem);
        graph->nodes[n].problem = NULL;
    }
    for (Node *node = graph->nodes; ok && node < graph->nodes + graph->count; node++) {
        const Node *twin = &graph->nodes[node->twin];
        halfway.before = part_is_after_noise(node->part) ? halfway.before : node;
        ok = twin != node || load_problem(node, forecast, &halfway, error);
        node->problem = twin->problem;
        node->partition = twin->partition;
        node->partition_version = twin->partition_version;
        node->stage = (Stage){node->problem, node->place->edge_count, node->successors,
                              graph->setup->method.stage};
    }
    problem_free(halfway.gauge);
    return ok;
}

Stage policy_graph_stage_on(const PolicyGraph *graph, int node, const Cuts *cuts, Arena *arena) {
    const GraphNode *place = graph->nodes[node].place;
    Successor *successors = ARENA_NEW(arena, Successor, place->edge_count);
    for (int e = 0; successors && e < place->edge_count; e++)
        successors[e] = (Successor){&cuts[place->edges[e].node], place->edges[e].probability};
    StageKind kind = graph->setup->method.stage;
    return (Stage){graph->nodes[node].problem, place->edge_count, successors,
                   kind == STAGE_EXTENSIVE ? STAGE_MASTER : kind};
}

int policy_graph_cut_count(const PolicyGraph *graph) {
    int count = 0;
    for (int n = 0; n < graph->count; n++)
        count += cuts_count(&graph->nodes[n].cuts);
    return count;
}

double policy_graph_value_scale(const PolicyGraph *graph) {
    const Node *first = &graph->nodes[graph->initial.node];
    return first->problem->cost_scale * first->place->remaining_weight;
}

static double allowed_gap_at(const PolicyGraph *graph, const Point *point) {
    double tolerance = larger(graph->setup->method.tolerance, LEAST_TOLERANCE);
    return larger(graph->allowed > 0 ? graph->allowed
                                     : tolerance * fabs(policy_graph_value(graph, point)),
                  NEGLIGIBLE_VALUE * policy_graph_value_scale(graph));
}

double policy_graph_allowed_gap(const PolicyGraph *graph) {
    return allowed_gap_at(graph, &graph->initial);
}

double policy_graph_allowed_residual(const PolicyGraph *graph) {
    return policy_graph_allowed_gap(graph) /
           graph->nodes[graph->initial.node].place->remaining_weight;
}

/* Of a typical value: somewhat above what the LP's tolerances add up to. */
static const double LEAST_GAP = 1e-11;

double policy_graph_least_gap(const PolicyGraph *graph) {
    return LEAST_GAP * policy_graph_value_scale(graph);
}

bool points_are_same(const PolicyGraph *graph, const Point *a, const Point *b) {
    for (int i = 0; a->node == b->node && i < graph->nodes[a->node].part->states; i++)
        if (a->z[i] != b->z[i])
            return false;
    return a->node == b->node;
}

double policy_graph_current_share(const PolicyGraph *graph) {
    if (points_are_same(graph, &graph->current, &graph->initial))
        return 0;
    return smaller(1, policy_graph_allowed_gap(graph) / allowed_gap_at(graph, &graph->current));
}

bool policy_graph_blame(const PolicyGraph *graph, int node, Error *error) {
    const Calendar *calendar = &graph->setup->model->calendar;
    int situation = calendar_situations(calendar) - 1;
    while (graph->layout->node_of[situation] > node)
        situation--;
    Phrase place = situation_describe(calendar, situation);
    if (place.text[0])
        error_prefix(error, "in %s", place.text);
    return false;
}

static int draw_edge(const GraphNode *place, Random *random) {
    if (place->edge_count == 0)
        return NO_NODE;
    const Edge *edge = place->edges, *last = place->edges + place->edge_count - 1;
    for (double left = edge < last ? random_uniform(random) : 0; edge < last; edge++) {
        left -= edge->probability;
        if (left < 0)
            break;
    }
    return edge->node;
}

bool policy_graph_follow(const PolicyGraph *graph, Point *point, int scenario, Random *random,
                         Error *error) {
    const Node *node = &graph->nodes[point->node];
    point->node = draw_edge(node->place, random);
    return problem_step(node->problem, point->z, scenario, error);
}

bool policy_graph_step(const PolicyGraph *graph, Point *point, Random *random, Error *error) {
    int scenario = weights_draw(graph->nodes[point->node].problem, random);
    return policy_graph_follow(graph, point, scenario, random, error);
}
