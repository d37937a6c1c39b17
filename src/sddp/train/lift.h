/* The best intercepts for the slopes at hand, by policy iteration on the dual.
 *
 * For each slope, the stage problem with x free gives β̂_k = min_x [T V̲(x) − a_k · x]. Its dual
 * solution spreads the future over the cuts of the next nodes, with shares P_kl that sum to one.
 * That solution stays feasible when the intercepts change by Δ, so β̂_k then changes by at least
 * γ (PΔ)_k. Choose, over the cuts of all nodes,
 *
 *     Δ = (β̂ − β) + γ P Δ.
 *
 * Then V̲ ≤ T V̲ for the new intercepts, so V̲ is a lower bound, whatever it was before. The rise is
 * at least the uniform one, β̂ − β + (W − 1) min(β̂ − β), where W is the node's remaining weight.
 *
 * The step from V̲ ≤ T V̲ to a bound needs γ^t E V̲(x_t) → 0 under the optimal policy. That fails
 * only if V̲ slopes in a state that costs nothing and outgrows the discount. */
#ifndef SDDP_TRAIN_LIFT_H
#define SDDP_TRAIN_LIFT_H

#include "sddp/bound/findings.h"

/* For cuts that are valid, so that none need fall or go. It also tries new slopes, as in Findings.
 */
bool lift_valid_cuts(PolicyGraph *graph, Walker *walker, const Particles *slopes, Error *error);

/* For cuts from another problem. A floor that is assumed never falls. `has_floor` comes back false
 * if one that is not is unbounded, and the cuts are then not valid. */
bool lift_repair(PolicyGraph *graph, Walker *walker, bool *has_floor, Error *error);

#endif
