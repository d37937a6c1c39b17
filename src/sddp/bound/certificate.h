/* A proved upper bound on the optimum of the scenario problem, for up to three states.
 *
 * Take states x_i with feasible controls and expected costs c_i, and write every next state as a
 * convex combination of the x_l. That gives a transition matrix Λ. Mixing the controls in the same
 * way is a feasible policy, and by convexity it costs at most the solution of
 *
 *     V̄ = c + γ Λ V̄.
 *
 * With the discounted occupancy ρ of that chain from x₁,
 *
 *     V̄(x₁) − V̲(x₁) = Σ ρ_i g_i,    g_i = c_i + γ (Λ V̲)_i − V̲(x_i).
 *
 * So the largest ρ_i g_i say where the next cut belongs, however rare the way there. With one state
 * the x_i are the kinks of V̲, and g is the Bellman residual. With more, they are the next states
 * where interpolation would cost most. recession.h covers what lies beyond them. */
#ifndef SDDP_BOUND_CERTIFICATE_H
#define SDDP_BOUND_CERTIFICATE_H

#include "sddp/bound/chain.h"
#include "sddp/bound/findings.h"

/* What lasts from round to round, under one scenario set. Starts as {0}. */
typedef struct {
    int rounds, closing_rounds;
    int seed_count, seed_capacity;
    Vertex *seeds;
    int tightenings; /* of the error that is worth a point */
    bool forbids_overshoot;

    /* Of the last round. */
    double gap; /* the larger of the initial state's and the current one's share */
    double
        unevenness; /* Σ ρ_i |g_i − the mean g|: what bears on the controls, as a level does not */
    bool is_proved;    /* no weight escapes */
    bool is_exhausted; /* further rounds cannot prove more */

    bool has_upper;
    double upper; /* the least V̄(x₁) that has been proved */
} Certificate;

/* Whether a certificate is worth trying. */
bool certificate_applies(const PolicyGraph *graph);

/* Forgets the scenario set. */
void certificate_reset(Certificate *certificate);
void certificate_free(Certificate *certificate);

/* Works out the bound for the cuts as they are, on a mesh that each round improves. */
bool certificate_round(Certificate *certificate, Walker *walker, Findings *findings, Error *error);

#endif
