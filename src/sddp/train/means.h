/* The problem of the discounted means.
 *
 * Under any policy, the discounted mean of z at each node meets that node's constraints, and the
 * balances
 *
 *     ρ_m x_m = (what starts at m) + Σ_n ρ_n γ_n P_nm E x'_n,
 *
 * where ρ is the nodes' occupancy. By Jensen's inequality those means cost no more than the policy
 * does. The balances' multipliers in the least such cost are slopes for which the floors of floor.h
 * are finite. */
#ifndef SDDP_TRAIN_MEANS_H
#define SDDP_TRAIN_MEANS_H

#include "sddp/bellman/policy_graph.h"

/* Writes a row of graph->states slopes for each node. They start as zeros, and stay so if the
 * problem has no answer. Each situation begins at `start`. It is solved to `allowed` typical costs.
 */
bool means_find_slopes(const PolicyGraph *graph, const double *start, double allowed,
                       double *slopes, Error *error);

#endif
