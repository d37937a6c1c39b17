/* One part of a model as the solver sees it: a graph of nodes, each with its cuts and with a stage
 * that reads the cuts of the nodes after it. The cuts last from episode to episode, and the stages
 * for one scenario set. Together they are a policy. */
#ifndef SDDP_BELLMAN_POLICY_GRAPH_H
#define SDDP_BELLMAN_POLICY_GRAPH_H

#include "sddp/bellman/stage.h"
#include "solver/solver.h"

typedef struct {
    const Part *part;
    const GraphNode *place; /* in the model's graph: its edges and its remaining weight */
    Cuts cuts;
    Successor *successors;           /* one an edge */
    Partition *partition;            /* behind the scenarios, if they can be refined */
    unsigned long partition_version; /* that they were taken from */
    int twin; /* the first node with the same part. It owns the problem, which they share */
    Problem *problem;
    Stage stage;
} Node;

/* A state at a node, and room for the control there. */
typedef struct {
    int node;
    double z[MAX_VARIABLES];
} Point;

typedef struct {
    const SolverSetup *setup;
    Forecast *forecast; /* the last that was loaded */
    Graph *layout;
    int count, states; /* of the nodes; the most states at any of them */
    Node *nodes;

    Point initial, current; /* where the value must be accurate */
    double allowed;        /* if positive, the gap that takes the place of the method's tolerance */
    bool floor_is_assumed; /* it is the user's lower_bound, and nothing proves it */
    Arena arena;
} PolicyGraph;

/* It sets the probabilities of the layout's edges whenever it loads. */
bool policy_graph_start(PolicyGraph *graph, Graph *layout, const SolverSetup *setup, Error *error);
void policy_graph_free(PolicyGraph *graph);

/* Takes up new scenarios, and leaves the cuts as they are. */
bool policy_graph_load(PolicyGraph *graph, Forecast *forecast, Error *error);

/* The probability of an edge under these laws. */
double edge_chance(const Edge *edge, const NoiseShape *shapes, const Law *laws);

/* A node's stage, with other cuts in place of each node's. The caller checks the arena. */
Stage policy_graph_stage_on(const PolicyGraph *graph, int node, const Cuts *cuts, Arena *arena);

/* Of all the nodes, floors included. */
int policy_graph_cut_count(const PolicyGraph *graph);

static inline double policy_graph_value(const PolicyGraph *graph, const Point *point) {
    return cuts_value(&graph->nodes[point->node].cuts, point->z);
}

/* Copies the node and the state. */
static inline void point_set(Point *point, int node, const double *state, int states) {
    point->node = node;
    copy(point->z, state, states);
}

/* The same, with as many states as that node has. */
static inline void point_place(Point *point, const PolicyGraph *graph, int node,
                               const double *state) {
    point_set(point, node, state, graph->nodes[node].part->states);
}

/* The start of a step, from the model's whole state. */
static inline void point_gather(Point *point, const PolicyGraph *graph, int situation,
                                const double *state) {
    point->node = graph->layout->node_of[situation];
    part_gather(graph->nodes[point->node].part, state, graph->nodes[point->node].part->states,
                point->z);
}

bool points_are_same(const PolicyGraph *graph, const Point *a, const Point *b);

/* The size of a value in which every step has a typical cost. */
double policy_graph_value_scale(const PolicyGraph *graph);

/* Bounds are trusted to this share of the value, so no finer tolerance can be met. */
static const double LEAST_TOLERANCE = 1e-9;

/* No relative gap can be met at a value of 0, so this share of a typical value counts as no gap. */
static const double NEGLIGIBLE_VALUE = 1e-14;

/* The gap in the value that the tolerance allows, and the Bellman residual that would add up to it.
 */
double policy_graph_allowed_gap(const PolicyGraph *graph);
double policy_graph_allowed_residual(const PolicyGraph *graph);

/* The gap below which rounding may keep training from going. */
double policy_graph_least_gap(const PolicyGraph *graph);

/* How much a gap at the current state counts, next to one at the initial state: less if the value
 * is larger there, and 0 if the two are the same. */
double policy_graph_current_share(const PolicyGraph *graph);

/* Adds the node's period and regime to an error, and returns false. */
bool policy_graph_blame(const PolicyGraph *graph, int node, Error *error);

/* The point's node after a step that has ended the horizon. */
enum { NO_NODE = -1 };

/* Moves a solved point on by a scenario, and along an edge drawn by its probability. */
bool policy_graph_follow(const PolicyGraph *graph, Point *point, int scenario, Random *random,
                         Error *error);

/* The same, with the scenario drawn by its weight. */
bool policy_graph_step(const PolicyGraph *graph, Point *point, Random *random, Error *error);

#endif
