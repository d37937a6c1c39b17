/* A control problem as a graph of nodes. Node n has its own cost, dynamics, constraints and
 * discount, and its edges lead to the nodes after it:
 *
 *     V_n(x) = min_u E [ c_n(x, u, ξ) + γ_n Σ_m P_nm V_m(x') ].
 *
 * All nodes have the same variables and the same list of noises, of which each may use others. A
 * stationary model is one node with an edge to itself. */
#ifndef MODEL_GRAPH_H
#define MODEL_GRAPH_H

#include "model/model.h"

/* Where the initial state lies. */
enum { FIRST_NODE = 0 };

typedef struct {
    int node;
    double probability;
} Edge;

typedef struct {
    const Model *model;
    int edge_count;    /* 0 where the horizon ends */
    const Edge *edges; /* their probabilities sum to one */

    /* The value of a cost of 1 a step: W_n = 1 + γ_n Σ_m P_nm W_m. A stationary model's is
     * 1/(1 − γ). */
    double remaining_weight;
} GraphNode;

typedef struct {
    int count;
    GraphNode *nodes;
    double discount; /* one that is typical of the whole graph, to set the length of a path */
} Graph;

bool graph_of_model(const Model *model, Arena *arena, Graph *graph, Error *error);

/* Works out the remaining weights and the typical discount. Fails unless every remaining weight is
 * finite. */
bool graph_weigh(Graph *graph, Error *error);

#endif
