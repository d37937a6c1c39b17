#include "value_grid.h"

enum { SCENARIOS = 6 };

/* A feasible control at a point. */
typedef struct {
    int node, point;
    double cost, next[SCENARIOS][2];
} Move;

static void point_at(int index, int side, int dimension, double *point) {
    for (int i = 0; i < dimension; i++, index /= side)
        point[i] = 2.0 * (index % side) / (side - 1) - 1;
}

void value_grid_point(const ValueGrid *grid, int index, double *x) {
    point_at(index, grid->side, grid->states, x);
}

double value_grid_at(const ValueGrid *grid, int node, const double *x) {
    int side = grid->side;
    double across = (x[0] + 1) / 2 * (side - 1);
    double up = grid->states > 1 ? (x[1] + 1) / 2 * (side - 1) : 0;
    int i = (int)across, j = (int)up;
    const double *corner = grid->values[node] + row_at(j, side) + i;
    double low = corner[0] + (across - i) * (corner[1] - corner[0]);
    if (grid->states == 1)
        return low;
    return low + (up - j) * (corner[side] + (across - i) * (corner[side + 1] - corner[side]) - low);
}

static double weight_of(const Law *laws, int scenario) {
    return laws[0].atoms.weights[scenario % 3] * laws[1].atoms.weights[scenario / 3];
}

static bool make_move(const Model *model, const Law *laws, const double *z, Move *move) {
    for (int c = 0; c < model->constraint_count; c++)
        if (function_value(model->constraints[c].function, z, NULL) > 0)
            return false;
    for (int j = 0; j < SCENARIOS; j++) {
        double noise[] = {laws[0].atoms.values[j % 3], laws[1].atoms.values[j / 3]};
        move->cost += weight_of(laws, j) * function_value(model->cost, z, noise);
        for (int i = 0; i < model->states; i++)
            move->next[j][i] = function_value(model->dynamics[i], z, noise);
    }
    return true;
}

static double value_of(const ValueGrid *grid, const Law *laws, const Move *move) {
    const GraphNode *node = &grid->graph->nodes[move->node];
    double future = 0;
    for (const Edge *edge = node->edges; edge < node->edges + node->edge_count; edge++)
        for (int j = 0; j < SCENARIOS; j++)
            future += edge->probability * weight_of(laws, j) *
                      value_grid_at(grid, edge->node, move->next[j]);
    return move->cost + node->model->discount * future;
}

/* MacQueen's upper bound, V ≤ T v + (W − 1) max(T v − v), ends it. Half steps make a cycle mix. */
static void iterate_values(ValueGrid *grid, const Law *laws, const Move *moves, int count) {
    double best[MOST_GRID_NODES][MOST_GRID_POINTS];
    Interval change;
    do {
        for (int n = 0; n < MOST_GRID_NODES; n++)
            fill(best[n], INFINITY, MOST_GRID_POINTS);
        for (const Move *move = moves; move < moves + count; move++)
            best[move->node][move->point] =
                smaller(value_of(grid, laws, move), best[move->node][move->point]);
        change = (Interval){INFINITY, -INFINITY};
        for (int n = 0; n < grid->graph->count; n++)
            for (int p = 0; p < grid->points; p++) {
                double step = best[n][p] - grid->values[n][p];
                change = (Interval){smaller(step, change.low), larger(step, change.high)};
                grid->values[n][p] += step / 2;
            }
    } while (change.high - change.low > 1e-5);
    for (int n = 0; n < grid->graph->count; n++)
        for (int p = 0; p < grid->points; p++)
            grid->values[n][p] =
                best[n][p] + (grid->graph->nodes[n].remaining_weight - 1) * change.high;
}

void value_grid_solve(ValueGrid *grid, const Graph *graph, const Law *laws) {
    const Model *model = graph->nodes->model;
    int side = model->states == 1 ? 101 : 21, steps = model->controls == 1 ? 101 : 15;
    int controls = model->controls == 1 ? steps : steps * steps, count = 0;
    *grid =
        (ValueGrid){graph, model->states, side, .points = model->states == 1 ? side : side * side};
    Arena arena = {0};
    Move *moves = ARENA_NEW(&arena, Move, row_at(graph->count * grid->points, controls));
    assert_ok(moves, (Error){.message = "out of memory"});
    for (int n = 0; n < graph->count; n++)
        for (int p = 0; p < grid->points; p++)
            for (int u = 0; u < controls; u++) {
                double z[4];
                value_grid_point(grid, p, z);
                point_at(u, steps, model->controls, z + model->states);
                moves[count] = (Move){.node = n, .point = p};
                count += make_move(graph->nodes[n].model, laws, z, &moves[count]);
            }
    iterate_values(grid, laws, moves, count);
    arena_free(&arena);
}
