/* A policy's discounted Bellman residuals, by a weighted ensemble (Huber and Kim, 1996).
 *
 * The cost of any policy, under any law, is exactly V̲(x₁) + E Σ γ^(t−1) r(x_t), where r = Q − V̲.
 * Plain paths miss the rare states that can carry that sum. So every particle here branches into
 * all its scenarios, and the children are thinned in a way that keeps the extreme ones, with their
 * exact weights. A run of bad scenarios is thus followed on purpose, down to a chance of
 * RAREST_SHARE or less, even where V̲ is still flat. Replicates are independent, and each is
 * unbiased. */
#ifndef SDDP_BOUND_ENSEMBLE_H
#define SDDP_BOUND_ENSEMBLE_H

#include "sddp/bellman/outcomes.h"
#include "sddp/bound/findings.h"

/* Enough for an interval, and for a few directions. */
enum { ENSEMBLE_REPLICATES = 8 };

/* States down to this chance get particles of their own: a cost 10⁴ times the usual one still
 * matters there. */
static const double RAREST_SHARE = 1e-7;

/* A noisy estimate refutes a claim only beyond this many tolerances. */
static const double REFUTING_TOLERANCES = 2;

typedef struct {
    Walker *walker;
    Outcomes *laws; /* for each node, a sample of the law; NULL for the trained scenarios */
    double
        current_share;  /* if above 0, half of the weight starts at the current state, times this */
    bool is_brief;      /* where a certificate has covered the rare and the late */
    Findings *findings; /* optional */
    double findings_share; /* of one replicate in them */
} Ensemble;

typedef struct {
    double residuals;      /* Σ γ^(t−1) (Q − V̲), with Q under the trained scenarios */
    double scenario_error; /* what Q under the law adds to that */

    /* The law's tails may lead to states where the model is not defined. Such paths end there. */
    double dead_end_weight;
    Error dead_end; /* the last of them */
} EnsembleSums;

/* The replicates differ in what they call extreme, so a whole set of ENSEMBLE_REPLICATES is best.
 */
bool ensemble_run(const Ensemble *ensemble, int replicate, Random *random, EnsembleSums *sums,
                  Error *error);

#endif
