#include "model/graph.h"

#include "base/discounted.h"

bool graph_of_model(const Model *model, Arena *arena, Graph *graph, Error *error) {
    static const Edge to_itself = {FIRST_NODE, 1};
    GraphNode only = {model, 1, &to_itself, 1 / (1 - model->discount)};
    *graph = (Graph){1, arena_copy(arena, &only, 1, sizeof only), model->discount};
    return graph->nodes || error_no_memory(error);
}

static LinkRow links_of(const GraphNode *node, Arena *arena) {
    Link *links = ARENA_NEW(arena, Link, node->edge_count);
    for (int e = 0; links && e < node->edge_count; e++)
        links[e] = (Link){node->edges[e].node, node->model->discount * node->edges[e].probability};
    return (LinkRow){node->edge_count, links};
}

static bool weigh(Graph *graph, Arena *arena, Error *error) {
    LinkRow *rows = ARENA_NEW(arena, LinkRow, graph->count);
    double *weights = ARENA_NEW(arena, double, graph->count);
    for (int n = 0; n < graph->count && !arena->failed; n++)
        rows[n] = links_of(&graph->nodes[n], arena);
    if (arena->failed)
        return error_no_memory(error);
    Factors factors;
    if (!discounted_factor(rows, graph->count, arena, &factors, error))
        return false;
    if (!factors.converges)
        return FAIL(error, EBOC_BAD_INPUT,
                    "the discounts around a cycle must multiply to less than 1");
    fill(weights, 1, (size_t)graph->count);
    discounted_sum(&factors, weights);
    graph->discount = 0;
    for (int n = 0; n < graph->count; n++) {
        graph->nodes[n].remaining_weight = weights[n];
        graph->discount = larger(graph->discount, 1 - 1 / weights[n]);
    }
    return true;
}

bool graph_weigh(Graph *graph, Error *error) {
    Arena arena = {0};
    bool ok = weigh(graph, &arena, error);
    arena_free(&arena);
    return ok;
}
