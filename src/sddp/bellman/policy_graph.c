#include "sddp/bellman/policy_graph.h"

#include "base/tuning.h"
#include "sddp/bellman/problem_build.h"

static Successors successors_of(PolicyGraph *graph, const GraphNode *place) {
    Successor *items = ARENA_NEW(&graph->arena, Successor, place->edge_count);
    for (int e = 0; items && e < place->edge_count; e++)
        items[e] =
            (Successor){&graph->nodes[place->edges[e].node].cuts, place->edges[e].probability};
    return (Successors){items, place->edge_count};
}

bool policy_graph_start(PolicyGraph *graph, const Graph *layout, const Part *parts,
                        const SolverSetup *setup, Error *error) {
    *graph = (PolicyGraph){.setup = setup,
                           .states = parts->states,
                           .size = parts->states + parts->controls,
                           .discount = layout->discount,
                           .initial.node = FIRST_NODE,
                           .fineness = 1,
                           .tolerance = setup->method.tolerance};
    part_gather(parts, setup->model->initial, graph->states, graph->initial.z);
    graph->nodes = ARENA_NEW(&graph->arena, Node, layout->count);
    for (int n = 0; n < layout->count && !graph->arena.failed; n++)
        graph->nodes[graph->count++] =
            (Node){.part = &parts[n],
                   .place = &layout->nodes[n],
                   .cuts = {.states = graph->states, .size = graph->size},
                   .successors = successors_of(graph, &layout->nodes[n])};
    return !graph->arena.failed || error_no_memory(error);
}

static void unload(Node *node) {
    stage_free(node->stage);
    problem_free(node->problem);
    node->stage = NULL;
    node->problem = NULL;
}

void policy_graph_free(PolicyGraph *graph) {
    for (int n = 0; n < graph->count; n++) {
        unload(&graph->nodes[n]);
        cuts_free(&graph->nodes[n].cuts);
    }
    arena_free(&graph->arena);
}

static bool load_problem(Node *node, Forecast *forecast, Error *error) {
    Arena arena = {0};
    Scenarios scenarios;
    if (forecast_partition(forecast, part_noises(node->part), &node->partition, error) &&
        forecast_scenarios(forecast, part_noises(node->part), &arena, &scenarios, error))
        node->problem = problem_create(node->part, &scenarios, error);
    node->partition_version = node->partition ? node->partition->version : 0;
    arena_free(&arena);
    return node->problem != NULL;
}

/* A new LP for each scenario set: no plane goes stale, and no basis carries bits across. */
bool policy_graph_load(PolicyGraph *graph, Forecast *forecast, Error *error) {
    const SolverSetup *setup = graph->setup;
    graph->forecast = forecast;
    for (Node *node = graph->nodes; node < graph->nodes + graph->count; node++) {
        unload(node);
        if (!load_problem(node, forecast, error))
            return false;
        node->problem->fineness = graph->fineness;
        node->stage =
            stage_create(node->problem, node->successors, setup->method.stage == STAGE_EXTENSIVE,
                         setup->failure_path, error);
        if (!node->stage)
            return false;
    }
    return true;
}

void policy_graph_write_failures(PolicyGraph *graph, bool writes) {
    for (int n = 0; n < graph->count; n++)
        graph->nodes[n].stage->failure_path = writes ? graph->setup->failure_path : NULL;
}

int policy_graph_cut_count(const PolicyGraph *graph) {
    int count = 0;
    for (int n = 0; n < graph->count; n++)
        count += graph->nodes[n].cuts.count;
    return count;
}

double policy_graph_value_scale(const PolicyGraph *graph) {
    const Node *first = &graph->nodes[FIRST_NODE];
    return first->problem->cost_scale * first->place->remaining_weight;
}

double policy_graph_target(const PolicyGraph *graph) {
    return larger(graph->tolerance * fabs(policy_graph_value(graph, &graph->initial)),
                  NEGLIGIBLE_VALUE * policy_graph_value_scale(graph));
}

double policy_graph_resolution(const PolicyGraph *graph) {
    return UNRESOLVED_GAP * graph->fineness * policy_graph_value_scale(graph);
}

double policy_graph_budget(const PolicyGraph *graph) {
    double tolerance = larger(graph->tolerance, LEAST_TOLERANCE);
    return larger(tolerance * fabs(policy_graph_value(graph, &graph->initial)),
                  LEAST_TOLERANCE * graph->fineness * policy_graph_value_scale(graph));
}

double policy_graph_step_budget(const PolicyGraph *graph) {
    return policy_graph_budget(graph) / graph->nodes[FIRST_NODE].place->remaining_weight;
}

static bool are_same(const PolicyGraph *graph, const Point *a, const Point *b) {
    for (int i = 0; i < graph->states; i++)
        if (a->z[i] != b->z[i])
            return false;
    return a->node == b->node;
}

double policy_graph_current_share(const PolicyGraph *graph) {
    if (are_same(graph, &graph->current, &graph->initial))
        return 0;
    double own_budget = graph->tolerance * fabs(policy_graph_value(graph, &graph->current));
    return policy_graph_budget(graph) / larger(own_budget, policy_graph_budget(graph));
}

bool policy_graph_solve(PolicyGraph *graph, Point *point, SolveGoal goal, StageAnswer *answer,
                        Error *error) {
    bool for_cut = goal == SOLVE_FOR_CUT;
    StageQuery query = {
        .state = point->z,
        .accuracy = (for_cut ? CUT_ACCURACY : CONTROL_ACCURACY) * policy_graph_step_budget(graph),
        .incumbent = policy_graph_value(graph, point),
    };
    if (graph->setup->method.training == TRAINING_FAST) /* the paper solves each stage in full */
        query.share = for_cut ? CUT_SHARE : CONTROL_SHARE;
    double enough = policy_graph_step_budget(graph);
    if (goal == SOLVE_FOR_DECISION &&
        (are_same(graph, point, &graph->initial) || are_same(graph, point, &graph->current))) {
        query.accuracy *= SHARPER_TOLERANCE;
        query.share *= SHARPER_TOLERANCE;
    }
    if (!watch_allows(graph->setup->watch, error) ||
        !stage_solve(graph->nodes[point->node].stage, &query, answer, error))
        return false;
    answer->is_cut_short &= answer->upper - answer->lower > enough;
    copy(point->z, answer->z, graph->size);
    return true;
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
    const Scenarios *scenarios = &graph->nodes[point->node].problem->scenarios;
    int scenario = random_choice(random, scenarios->weights, scenarios->count);
    return policy_graph_follow(graph, point, scenario, random, error);
}
