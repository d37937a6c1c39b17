#include "sddp/bound/chain.h"

#include <stdlib.h>

#include "sddp/bellman/weights.h"
#include "sddp/bound/findings.h"

enum { RAYS_PER_NODE = 2 * MOST_MESH_STATES };

/* The rays come first among the vertices. */
static int ray_of(int node, int axis, double length) {
    return node * RAYS_PER_NODE + 2 * axis + (length > 0);
}

static const Problem *problem_of(const Chain *chain, int node) {
    return chain->graph->nodes[node].problem;
}

/* A guess at what a step of one scale beyond the hull adds to the gap. */
static double escape_price(const Chain *chain, const Vertex *ray) {
    return policy_graph_value_scale(chain->graph) + fabs(ray->value);
}

static bool make_room(Chain *chain, Error *error) {
    if (chain->count < chain->capacity)
        return true;
    size_t before = (size_t)chain->capacity;
    Vertex *vertices =
        array_reserve(chain->vertices, &chain->capacity, chain->count + 1, sizeof *vertices, error);
    if (!vertices)
        return false;
    chain->vertices = vertices;
    int *queue = ARENA_NEW(&chain->arena, int, chain->capacity);
    int *linked = ARENA_NEW(&chain->arena, int, chain->capacity);
    double *pending = ARENA_NEW(&chain->arena, double, chain->capacity);
    if (chain->arena.failed)
        return error_no_memory(error);
    if (before > 0) {
        memcpy(queue, chain->queue, before * sizeof *queue);
        memcpy(linked, chain->linked, before * sizeof *linked);
        memcpy(pending, chain->pending, before * sizeof *pending);
    }
    chain->queue = queue;
    chain->linked = linked;
    chain->pending = pending;
    return true;
}

static void scale_state(const Chain *chain, int node, const double *x, double *scaled) {
    const Problem *problem = problem_of(chain, node);
    for (int i = 0; i < MOST_MESH_STATES; i++)
        scaled[i] = i < problem->states ? x[i] / problem->scales[i] : 0;
}

/* Gives the vertex at this state, which is added unless there is one. */
static bool add_point(Chain *chain, Vertex vertex, int *index, Error *error) {
    Mesh *mesh = &chain->meshes[vertex.node];
    MeshPoint point = {.vertex = chain->count};
    scale_state(chain, vertex.node, vertex.x, point.x);
    const MeshPoint *same = mesh_find(mesh, point.x);
    if (vertex.kind == VERTEX_STATE) {
        double place = same ? same->x[0] : point.x[0];
        mesh->span = (Interval){smaller(place, mesh->span.low), larger(place, mesh->span.high)};
    }
    *index = same ? same->vertex : chain->count;
    if (same && vertex.kind == VERTEX_STATE && chain->vertices[*index].kind == VERTEX_KINK) {
        chain->vertices[*index].kind = VERTEX_STATE;
        chain->vertices[*index].generation = vertex.generation;
    }
    if (same)
        return true;
    point.value = vertex.value = cuts_value(&chain->graph->nodes[vertex.node].cuts, vertex.x);
    if (!make_room(chain, error) || !mesh_add(mesh, point, error))
        return false;
    chain->vertices[chain->count++] = vertex;
    chain->states_added += vertex.kind == VERTEX_STATE;
    return true;
}

static Vertex state_at(const Chain *chain, int node, const double *x, int generation) {
    Vertex vertex = {VERTEX_STATE, node, .generation = generation};
    copy(vertex.x, x, problem_of(chain, node)->states);
    return vertex;
}

static void reach(Chain *chain, int index) {
    if (!chain->vertices[index].is_reached)
        chain->queue[chain->reached++] = index;
    chain->vertices[index].is_reached = true;
}

/* ---- The points that a round starts from ---- */

/* Factoring takes up to the cube of the kinks, so beyond this many only some get a point. */
enum { MOST_KINKS = 4096 };

static bool add_kinks(Chain *chain, int node, Error *error) {
    const Envelope *envelope = &chain->graph->nodes[node].cuts.envelope;
    int spacing = 1 + envelope->pieces / MOST_KINKS;
    chain->is_full |= spacing > 1;
    for (int k = 0, index; k + 1 < envelope->pieces; k += spacing)
        if (!add_point(chain, (Vertex){VERTEX_KINK, node, .x = {envelope->kinks[k]}}, &index,
                       error))
            return false;
    return true;
}

/* Leaving the hull costs this many escapes, so that it comes last. A squared distance costs this
 * share of the allowed residual, so that it only breaks ties. */
static const double MESH_STEEPNESS = 1e3, MESH_LOCALITY = 1e-3;

static bool start_node(Chain *chain, int n, Error *error) {
    const Node *node = &chain->graph->nodes[n];
    Mesh *mesh = &chain->meshes[n];
    *mesh = (Mesh){.states = node->problem->states,
                   .span = {INFINITY, -INFINITY},
                   .cost_scale = node->problem->cost_scale,
                   .locality = MESH_LOCALITY * policy_graph_allowed_residual(chain->graph)};
    for (int r = 0; r < RAYS_PER_NODE; r++) {
        Vertex ray = {.kind = VERTEX_RAY, .node = n};
        int axis = r / 2;
        if (axis < mesh->states) {
            ray.x[axis] = (r % 2 ? 1 : -1) * node->problem->scales[axis];
            ray.value = recession_slope(&node->cuts, axis, ray.x[axis]);
        }
        mesh->steepness = larger(mesh->steepness, MESH_STEEPNESS * escape_price(chain, &ray));
        if (!make_room(chain, error))
            return false;
        chain->vertices[chain->count++] = ray;
    }
    return true;
}

static bool start_meshes(Chain *chain, const Vertex *seeds, int seed_count, Error *error) {
    const PolicyGraph *graph = chain->graph;
    int index;
    chain->meshes = ARENA_NEW(&chain->arena, Mesh, graph->count);
    if (!chain->meshes)
        return error_no_memory(error);
    for (int n = 0; n < graph->count; n++)
        if (!start_node(chain, n, error))
            return false;
    for (int n = 0; n < graph->count; n++)
        if (chain->meshes[n].states == 1 && !add_kinks(chain, n, error))
            return false;
    for (const Vertex *seed = seeds; seed < seeds + seed_count; seed++) {
        if (!add_point(chain, state_at(chain, seed->node, seed->x, seed->generation), &index,
                       error))
            return false;
        chain->vertices[index].occupancy = seed->occupancy;
    }
    const Point *starts[] = {&graph->initial, &graph->current};
    for (int s = 0; s < 2; s++) {
        if (!add_point(chain, state_at(chain, starts[s]->node, starts[s]->z, 0), &chain->starts[s],
                       error))
            return false;
        Vertex *start = &chain->vertices[chain->starts[s]];
        start->occupancy = larger(1, start->occupancy);
        reach(chain, chain->starts[s]);
    }
    return true;
}

/* ---- Linking a vertex to its next states ---- */

static void add_link(Chain *chain, int index, double weight) {
    if (weight == 0)
        return;
    if (chain->pending[index] == 0)
        chain->linked[chain->link_count++] = index;
    chain->pending[index] += weight;
}

static void link_beyond(Chain *chain, int node, const double *beyond, double weight) {
    for (int i = 0; i < MOST_MESH_STATES; i++)
        if (fabs(beyond[i]) > SAME_STATE)
            add_link(chain, ray_of(node, i, beyond[i]), weight * fabs(beyond[i]));
}

static bool finish_links(Chain *chain, int index, double cost, Error *error) {
    Link *links = ARENA_NEW(&chain->arena, Link, chain->link_count);
    if (!links)
        return error_no_memory(error);
    Vertex *vertex = &chain->vertices[index];
    double onward = 0;
    for (int l = 0; l < chain->link_count; l++) {
        Vertex *next = &chain->vertices[chain->linked[l]];
        links[l] = (Link){chain->linked[l], chain->pending[chain->linked[l]]};
        chain->pending[links[l].column] = 0;
        onward += links[l].weight * next->value;
        next->occupancy = larger(next->occupancy, vertex->occupancy * links[l].weight);
        reach(chain, links[l].column);
    }
    vertex->links = (LinkRow){chain->link_count, links};
    vertex->excess = cost + onward - vertex->value;
    chain->link_count = 0;
    return true;
}

/* One solved vertex on its way to one of the nodes after it. */
typedef struct {
    const Problem *problem;
    const Point *point;
    const Future *future; /* with its outcomes */
    int generation, node;
    double occupancy, weight; /* the vertex's; γ times the edge's probability */
} Move;

static bool next_state(const Move *move, int scenario, double *x, Error *error) {
    return future_next_state(move->future, move->problem, move->point->z, scenario, x, error);
}

/* A base stock closes its hull in one widening, and a reservoir in two. Later ones double it, so a
 * few a round are enough. */
enum { EXACT_WIDENINGS = 2, WIDENINGS_PER_ROUND = 4 };

static int exact_widenings(const Chain *chain) {
    return EXACT_WIDENINGS * chain->graph->count;
}

/* Moves one end of a scalar hull out to the farthest next state, if that is worth it. A hull that
 * has moved twice round the graph may never close in that way, so it then doubles. Those doublings
 * compound from node to node, so a round has only a few. */
static bool widen(Chain *chain, const Move *move, double side, Error *error) {
    const Mesh *mesh = &chain->meshes[move->node];
    const Scenarios *scenarios = &move->problem->scenarios;
    const Problem *target = problem_of(chain, move->node);
    double scale = target->scales[0], end = side > 0 ? mesh->span.high : mesh->span.low, x = 0;
    int farthest = 0, index;
    const double *values = move->future->next;
    double extreme = side * values[0];
    for (int j = 1; j < scenarios->count; j++)
        if (side * values[j] > extreme) {
            extreme = side * values[j];
            farthest = j;
        }
    if (!next_state(move, farthest, &x, error))
        return false;
    if (side * (x / scale - end) <= SAME_STATE)
        return true;
    if (move->generation >= exact_widenings(chain) && isfinite(end)) {
        double outside = 0;
        for (int j = 0; j < scenarios->count; j++)
            outside += weights_of(move->problem)[j] * larger(0, side * (values[j] / scale - end));
        double price = escape_price(chain, &chain->vertices[ray_of(move->node, 0, side)]);
        bool is_worth_it =
            move->occupancy * move->weight * outside * price > chain->options.worth_a_point;
        if (!(is_worth_it || chain->options.closes_hull) ||
            chain->widenings >= WIDENINGS_PER_ROUND * chain->graph->count)
            return true;
        if (++chain->widenings <= WIDENINGS_PER_ROUND && chain->options.may_overshoot)
            x = clamp(x + side * scale * (mesh->span.high - mesh->span.low), target->bounds[0]);
    }
    return add_point(chain, state_at(chain, move->node, &x, move->generation + 1), &index, error);
}

/* What using this combination for x adds to the gap, for each unit of weight. */
static double error_of(const Chain *chain, int node, const double *x,
                       const Combination *combination, bool *is_outside) {
    double error = -cuts_value(&chain->graph->nodes[node].cuts, x);
    for (int l = 0; l < combination->count; l++)
        error += combination->weights[l] * combination->points[l]->value;
    for (int i = 0; i < MOST_MESH_STATES; i++) {
        const Vertex *ray = &chain->vertices[ray_of(node, i, combination->beyond[i])];
        error += fabs(combination->beyond[i]) * (ray->value + escape_price(chain, ray));
        *is_outside |= combination->beyond[i] != 0;
    }
    return error;
}

/* With several states, a round takes the points times their outcomes. These keep it under a second.
 */
enum { MOST_MESH_POINTS = 2048, MOST_MESH_OUTCOMES = 24576 };

static bool has_room(const Chain *chain, const Move *move) {
    return chain->states_added < MOST_MESH_POINTS &&
           chain->states_added * move->problem->scenarios.count < MOST_MESH_OUTCOMES;
}

static bool link_outcome(Chain *chain, const Move *move, int scenario, Error *error) {
    Mesh *mesh = &chain->meshes[move->node];
    double x[MOST_MESH_STATES], scaled[MOST_MESH_STATES];
    double weight = move->weight * weights_of(move->problem)[scenario];
    if (!next_state(move, scenario, x, error))
        return false;
    scale_state(chain, move->node, x, scaled);
    Combination combination = {0};
    if (mesh->count > 0 && !mesh_locate(mesh, scaled, &combination, error))
        return false;
    bool wants_point = mesh->count == 0, is_outside = false;
    if (!wants_point) {
        double loss =
            move->occupancy * weight * error_of(chain, move->node, x, &combination, &is_outside);
        wants_point =
            loss > chain->options.worth_a_point || (is_outside && chain->options.closes_hull);
        chain->is_full |= wants_point && !has_room(chain, move);
        wants_point &= has_room(chain, move);
    }
    if (wants_point) {
        int index;
        if (!add_point(chain, state_at(chain, move->node, x, 0), &index, error))
            return false;
        add_link(chain, index, weight);
        return true;
    }
    for (int l = 0; l < combination.count; l++)
        add_link(chain, combination.points[l]->vertex, weight * combination.weights[l]);
    link_beyond(chain, move->node, combination.beyond, weight);
    return true;
}

/* Widening has checked that the outermost next states lie in the domain, up to rounding. */
static bool link_on_line(Chain *chain, const Move *move, Error *error) {
    const Mesh *mesh = &chain->meshes[move->node];
    const Scenarios *scenarios = &move->problem->scenarios;
    if (!widen(chain, move, -1, error) || !widen(chain, move, 1, error) ||
        !doubles_reserve(&chain->scratch, (size_t)scenarios->count + (size_t)mesh->count, error))
        return false;
    double *x = chain->scratch.items, scale = problem_of(chain, move->node)->scales[0];
    Interval domain = move->problem->part->next_variables[0].bounds;
    for (int j = 0; j < scenarios->count; j++)
        x[j] = clamp(move->future->next[j], domain) / scale;
    LineSpread spread = {.weights = x + scenarios->count};
    mesh_spread_on_line(mesh, x, weights_of(move->problem), scenarios->count, &spread);
    for (int p = spread.first; p <= spread.last; p++)
        add_link(chain, mesh->points[p].vertex, move->weight * spread.weights[p]);
    add_link(chain, ray_of(move->node, 0, -1), move->weight * spread.beyond[0]);
    add_link(chain, ray_of(move->node, 0, 1), move->weight * spread.beyond[1]);
    return true;
}

static bool link_states(Chain *chain, const Move *move, Error *error) {
    if (chain->meshes[move->node].states == 1)
        return link_on_line(chain, move, error);
    for (int j = 0; j < move->problem->scenarios.count; j++)
        if (!link_outcome(chain, move, j, error))
            return false;
    return true;
}

static void link_directions(Chain *chain, const Move *move) {
    const Scenarios *scenarios = &move->problem->scenarios;
    for (int j = 0; j < scenarios->count; j++) {
        double x[MOST_MESH_STATES] = {0}, scaled[MOST_MESH_STATES];
        for (int i = 0; i < move->problem->next_states; i++)
            x[i] = future_row(move->future, move->future->next, i)[j];
        scale_state(chain, move->node, x, scaled);
        link_beyond(chain, move->node, scaled, move->weight * weights_of(move->problem)[j]);
    }
}

static bool link_vertex(Chain *chain, int index, const Problem *problem, Workspace *workspace,
                        const Point *point, Error *error) {
    Vertex vertex = chain->vertices[index];
    const GraphNode *place = chain->graph->nodes[vertex.node].place;
    Move move = {problem, point, &workspace->future, .generation = vertex.generation,
                 .occupancy = vertex.occupancy};
    if (vertex.kind == VERTEX_KINK)
        move.generation = exact_widenings(chain);
    future_place_outcomes(&workspace->future, problem, point->z);
    for (const Edge *edge = place->edges; edge < place->edges + place->edge_count; edge++) {
        if (edge->probability == 0)
            continue;
        move.node = edge->node;
        move.weight = problem->discount * edge->probability;
        if (vertex.kind == VERTEX_RAY)
            link_directions(chain, &move);
        else if (!link_states(chain, &move, error))
            return false;
    }
    return finish_links(chain, index, problem_expected_cost(problem, point->z, workspace->scratch),
                        error);
}

void chain_give_up_ray(const Chain *chain, Vertex *ray) {
    ray->kind = VERTEX_ESCAPE;
    ray->links = (LinkRow){0};
    ray->excess = escape_price(chain, ray);
}

static bool solve_vertex(Chain *chain, int index, Error *error) {
    Vertex *vertex = &chain->vertices[index];
    const Problem *problem = problem_of(chain, vertex->node);
    Point point;
    point_set(&point, vertex->node, vertex->x, problem->states);
    if (vertex->kind == VERTEX_RAY) {
        Recession *recession = &chain->recession;
        bool has_control;
        if (!recession_solve(recession, chain->graph, &point, &has_control, error))
            return false;
        if (!has_control)
            chain_give_up_ray(chain, vertex);
        return !has_control ||
               link_vertex(chain, index, recession->problem, &recession->workspace, &point, error);
    }
    Answer answer;
    Goal goal = FOR_CONTROL;
    goal.is_tentative = chain->options.may_overshoot;
    if (!walker_solve(chain->walker, &point, goal, &answer, error))
        return false;
    vertex->residual = answer.residual;
    vertex->needs_cut = answer_needs_cut(chain->walker, &answer);
    vertex->z = arena_copy(&chain->arena, point.z, (size_t)problem->size, sizeof(double));
    return vertex->z ? link_vertex(chain, index, problem, answer.workspace, &point, error)
                     : error_no_memory(error);
}

bool chain_build(Chain *chain, Walker *walker, const Vertex *seeds, int seed_count,
                 ChainOptions options, Error *error) {
    *chain = (Chain){walker, walker->graph, .options = options};
    if (!start_meshes(chain, seeds, seed_count, error))
        return false;
    for (int solved = 0; solved < chain->reached; solved++)
        if (!solve_vertex(chain, chain->queue[solved], error))
            return false;
    return true;
}

void chain_free(Chain *chain) {
    for (int n = 0; chain->meshes && n < chain->graph->count; n++)
        mesh_free(&chain->meshes[n]);
    free(chain->vertices);
    free(chain->scratch.items);
    recession_free(&chain->recession);
    arena_free(&chain->arena);
}
