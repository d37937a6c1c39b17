#include "model/graph.h"

#include <stdlib.h>

#include "base/limits.h"
#include "model/recourse.h"
#include "vector/discounted.h"

typedef struct {
    const Model *model;
    const Part *wholes; /* by step */
    Halves *halves;     /* by step; NULL without recourse */
    Graph *graph;
    Arena *arena;
} Builder;

/* The edges that end a step. */
static GraphNode closing_node(const Builder *builder, const Part *part, int situation) {
    const Calendar *calendar = &builder->model->calendar;
    GraphNode node = {.part = part, .edges = ARENA_NEW(builder->arena, Edge, calendar->regimes)};
    int row = calendar_row_after(calendar, situation);
    bool is_learned = calendar->transition_noise >= 0;
    for (int m = 0; node.edges && m < calendar->regimes &&
                    calendar_next(calendar, situation, m) != NO_SITUATION;
         m++) {
        Edge edge = {.node = builder->graph->node_of[calendar_next(calendar, situation, m)],
                     .probability = 1.0 / calendar->regimes};
        if (is_learned) {
            edge.condition_count = 1;
            edge.conditions =
                arena_copy(builder->arena, &(Condition){calendar->transition_noise + row, m}, 1,
                           sizeof(Condition));
        } else if (calendar->regimes > 1) {
            edge.probability = calendar->transitions[row_at(row, calendar->regimes) + m];
        }
        if (edge.probability > 0)
            node.edges[node.edge_count++] = edge;
    }
    return node;
}

static GraphNode branching_node(const Builder *builder, const Halves *halves, int first_after) {
    GraphNode node = {&halves->before, halves->count,
                      .edges = ARENA_NEW(builder->arena, Edge, halves->count)};
    for (int k = 0; node.edges && k < halves->count; k++) {
        Condition *conditions = ARENA_NEW(builder->arena, Condition, halves->noise_count);
        for (int n = 0, rest = k; conditions && n < halves->noise_count; n++) {
            int outcomes = builder->model->shapes[halves->noises[n]].outcome_count;
            conditions[n] = (Condition){halves->noises[n], rest % outcomes};
            rest /= outcomes;
        }
        node.edges[k] =
            (Edge){first_after + k, 1.0 / halves->count, halves->noise_count, conditions};
    }
    return node;
}

static const Halves *halves_at(const Builder *builder, int situation) {
    return builder->halves ? &builder->halves[calendar_step(&builder->model->calendar, situation)]
                           : NULL;
}

/* With one regime, a step has one successor, and its last nodes may skip that one's first. The
 * steps before the last of a horizon are the only ones whose successors differ, so the rest share
 * their parts. */
static bool run_on(const Builder *builder, int situation, Part **by_step, Error *error) {
    const Calendar *calendar = &builder->model->calendar;
    const Graph *graph = builder->graph;
    int next = calendar_next(calendar, situation, 0);
    const Halves *halves = halves_at(builder, situation);
    if (next == NO_SITUATION ||
        !recourse_can_run_on(halves->after, &halves_at(builder, next)->before))
        return true;
    GraphNode *skipped = &graph->nodes[graph->node_of[next]],
              *after = &graph->nodes[graph->node_of[situation] + 1];
    Part **joined = &by_step[calendar_step(calendar, situation)];
    if (!*joined || calendar_next(calendar, next, 0) == NO_SITUATION) {
        *joined = ARENA_NEW(builder->arena, Part, halves->count);
        if (!*joined)
            return error_no_memory(error);
        for (int k = 0; k < halves->count; k++)
            if (!recourse_run_on(&halves->after[k], skipped->part, builder->arena, *joined + k,
                                 error))
                return false;
    }
    for (int k = 0; k < halves->count; k++)
        after[k] = (GraphNode){*joined + k, skipped->edge_count, .edges = skipped->edges};
    skipped->is_skipped = true;
    return true;
}

static bool run_all_on(const Builder *builder, Error *error) {
    const Calendar *calendar = &builder->model->calendar;
    Part **by_step = ARENA_NEW(builder->arena, Part *, calendar_steps(calendar));
    if (builder->arena->failed)
        return error_no_memory(error);
    for (int s = 0; builder->halves && calendar->regimes == 1 && s < calendar_situations(calendar);
         s++)
        if (!run_on(builder, s, by_step, error))
            return false;
    return true;
}

static bool number_nodes(const Builder *builder, Error *error) {
    Graph *graph = builder->graph;
    int situations = calendar_situations(&builder->model->calendar);
    graph->node_of = ARENA_NEW(builder->arena, int, situations);
    for (int s = 0; graph->node_of && s < situations; s++) {
        graph->node_of[s] = graph->count;
        graph->count += 1 + (builder->halves ? halves_at(builder, s)->count : 0);
        if (graph->count > MAX_NODES)
            return FAIL(error, EBOC_BAD_INPUT,
                        "the periods or steps, the regimes, and the values of the noises that "
                        "multiply the recourse make more than %d combinations",
                        MAX_NODES);
    }
    graph->nodes = ARENA_NEW(builder->arena, GraphNode, graph->count);
    return !builder->arena->failed || error_no_memory(error);
}

static bool build(Builder *builder, Error *error) {
    const Model *model = builder->model;
    Graph *graph = builder->graph;
    int steps = calendar_steps(&model->calendar);
    if (part_has_recourse(builder->wholes)) {
        builder->halves = ARENA_NEW(builder->arena, Halves, steps);
        if (!builder->halves)
            return error_no_memory(error);
    }
    for (int s = 0; builder->halves && s < steps; s++)
        if (!recourse_split(&builder->wholes[s], &model->steps[s], builder->arena,
                            &builder->halves[s], error))
            return false;
    if (!number_nodes(builder, error))
        return false;
    for (int s = 0; s < calendar_situations(&model->calendar); s++) {
        const Halves *halves = halves_at(builder, s);
        GraphNode *first = &graph->nodes[graph->node_of[s]];
        *first =
            halves ? branching_node(builder, halves, graph->node_of[s] + 1)
                   : closing_node(builder, &builder->wholes[calendar_step(&model->calendar, s)], s);
        for (int k = 0; halves && k < halves->count; k++)
            first[1 + k] = closing_node(builder, &halves->after[k], s);
    }
    for (int n = 0; n < graph->count; n++)
        graph->most_states = larger_int(graph->most_states, graph->nodes[n].part->states);
    return run_all_on(builder, error) && graph_weigh(graph, error);
}

bool graphs_of_model(const Model *model, bool split, Arena *arena, Graphs *graphs, Error *error) {
    Parts parts;
    if (!parts_find(model, split, arena, &parts, error))
        return false;
    *graphs = (Graphs){parts.count, ARENA_NEW(arena, Graph, parts.count)};
    if (!graphs->items)
        return error_no_memory(error);
    for (int p = 0; p < parts.count; p++) {
        Builder builder = {model, parts.items + row_at(p, calendar_steps(&model->calendar)), NULL,
                           &graphs->items[p], arena};
        if (!build(&builder, error))
            return false;
    }
    return true;
}

static bool factor(const Graph *graph, Arena *arena, Factors *factors, Error *error) {
    LinkRow *rows = ARENA_NEW(arena, LinkRow, graph->count);
    for (int n = 0; n < graph->count && !arena->failed; n++) {
        const GraphNode *node = &graph->nodes[n];
        Link *links = ARENA_NEW(arena, Link, node->edge_count);
        for (int e = 0; links && e < node->edge_count; e++)
            links[e] =
                (Link){node->edges[e].node, node->part->discount * node->edges[e].probability};
        rows[n] = (LinkRow){node->edge_count, links};
    }
    if (arena->failed)
        return error_no_memory(error);
    return discounted_factor(rows, graph->count, arena, factors, error) &&
           (factors->converges ||
            FAIL(error, EBOC_BAD_INPUT,
                 "the discounts around a cycle must multiply to less than 1"));
}

static bool solve(const Graph *graph, void (*how)(const Factors *, double *), double *numbers,
                  Error *error) {
    Arena arena = {0};
    Factors factors;
    bool ok = factor(graph, &arena, &factors, error);
    if (ok)
        how(&factors, numbers);
    arena_free(&arena);
    return ok;
}

bool graph_discounted_sum(const Graph *graph, double *costs, Error *error) {
    return solve(graph, discounted_sum, costs, error);
}

bool graph_occupancy(const Graph *graph, double *weights, Error *error) {
    return solve(graph, discounted_occupancy, weights, error);
}

bool graph_weigh(Graph *graph, Error *error) {
    double *weights = malloc((size_t)graph->count * sizeof *weights), most = 1;
    if (!weights)
        return error_no_memory(error);
    fill(weights, 1, (size_t)graph->count);
    bool ok = graph_discounted_sum(graph, weights, error);
    for (int n = 0; ok && n < graph->count; n++) {
        graph->nodes[n].remaining_weight = weights[n];
        most = larger(most, weights[n]);
    }
    /* A graph of one step has no discount to speak of, but a path needs one. */
    graph->discount = most == 1           ? 0.5
                      : graph->count == 1 ? graph->nodes->part->discount
                                          : 1 - 1 / most;
    free(weights);
    return ok;
}
