/* The tuning constants that several folders share. Any other stands beside its use. */
#ifndef BASE_TUNING_H
#define BASE_TUNING_H

/* A state may leave its domain by this much: above the LP's tolerance, and far below any slip in a
 * model. */
static const double DOMAIN_SLACK = 1e-6;

/* A double resolves a probability near 1 to 1e-16, so slices reach a chance of 1e-12. */
#define DEEPEST_SCORE 7.03

/* The steps between the scores of the tail's slices: at first, and in a sample of the law itself.
 */
#define FIRST_TAIL_STEP 1.0
#define FINE_TAIL_STEP 0.25

/* Up to this many combinations of slices are taken whole: that is as cheap as refining. */
enum { FIRST_COMBINATIONS = 1024 };

/* A gradient to about a percent takes this many values of the noise, or this many atoms. */
enum { GRADIENT_VALUES = 256, GRADIENT_ATOMS = 1024 };

/* An evaluation runs at least this many paths, and about this many steps. */
enum { EVALUATION_PATHS = 32, EVALUATION_STEPS = 2048 };

/* A plain discounted sum is cut off where this share of its weight is left (4.10). */
static const double NEGLECTED_WEIGHT = 1e-5;

#endif
