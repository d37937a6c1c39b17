/* One independent part of a model as a graph of nodes. Node n has its own cost, dynamics,
 * constraints and discount, and its edges lead to the nodes after it:
 *
 *     V_n(x) = min_u E [ c_n(x, u, ξ) + γ_n Σ_m P_nm V_m(x') ].
 *
 * A stationary model is one node with an edge to itself. Periods make a cycle, regimes a Markov
 * chain, and a horizon a line that ends. Recourse puts nodes between a step's noise and its end. */
#ifndef MODEL_GRAPH_H
#define MODEL_GRAPH_H

#include "model/part.h"

/* That a noise takes one of its listed outcomes. */
typedef struct {
    int noise, outcome;
} Condition;

typedef struct {
    int node;
    double probability; /* with conditions, their chance: whoever knows the laws sets it */
    int condition_count;
    const Condition *conditions;
} Edge;

typedef struct {
    const Part *part;
    int edge_count; /* 0 where the horizon ends */
    Edge *edges;    /* their probabilities sum to one */

    /* The value of a cost of 1 at every node: W_n = 1 + γ_n Σ_m P_nm W_m. A stationary model's is
     * 1/(1 − γ). */
    double remaining_weight;

    /* Only a start can be here, so its cuts serve only there. It has no controls, and its value is
     * its future. */
    bool is_skipped;
} GraphNode;

/* The nodes are in the order of time. */
typedef struct {
    int count;
    GraphNode *nodes;
    int *node_of;    /* each situation: where its step begins. Any nodes after its noise follow that
                        one */
    int most_states; /* of any node */
    double discount; /* one that is typical of the whole graph, to set the length of a path */
} Graph;

typedef struct {
    int count;
    Graph *items;
} Graphs;

/* With `split` false, the whole model is one part. The edges with conditions start out equally
 * likely. */
bool graphs_of_model(const Model *model, bool split, Arena *arena, Graphs *graphs, Error *error);

/* Works out the remaining weights and the typical discount. Fails unless they are finite. */
bool graph_weigh(Graph *graph, Error *error);

/* Turns a cost at each node into the discounted sum of all that follow it. */
bool graph_discounted_sum(const Graph *graph, double *costs, Error *error);

/* Turns the weight that starts at each node into all that passes through it, discounted. */
bool graph_occupancy(const Graph *graph, double *weights, Error *error);

#endif
