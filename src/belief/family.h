/* A family of distributions for one noise, and how it learns.
 *
 * Every family that learns is exponential: log f(ξ | θ) = η₀(θ) + Σ_s η_s(θ) t_s(ξ), up to a term
 * in ξ alone. So the data enter through the sums of the statistics t. Only censored values, and
 * counts under a factor, need more. */
#ifndef BELIEF_FAMILY_H
#define BELIEF_FAMILY_H

#include "base/limits.h"
#include "belief/law.h"
#include "belief/tally.h"

/* No vector of parameters or statistics is longer. */
enum { MAX_PARAMETERS = MAX_DISCRETE_VALUES };

typedef struct Family Family;

typedef enum {
    NOISE_PLAIN,      /* it stands alone, or leads a joint noise */
    NOISE_FOLLOWER,   /* a later component of a joint noise, or a lag's B. It has only a name and a
                         family */
    NOISE_SUM,        /* see NoiseShape. It has only a name */
    NOISE_TRANSITION, /* the next regime, from one regime: discrete, with the values 0, 1, … */
} NoiseRole;

/* One for each of the model's noises. That which leads a joint noise speaks for all of it. */
typedef struct {
    const char *name;    /* with its period or regime, if it differs by them: "demand[mon]" */
    const char *product; /* the name of its product or member, or NULL */
    const Family *family;
    int value_count;
    const double *values;           /* of a discrete family; rows, if it is joint */
    const double *prior;            /* NULL if the noise is known */
    Law truth;                      /* its kind is NULL if there is none */
    const double *truth_parameters; /* NULL unless the truth is one that the prior allows */
    NoiseRole role;
    int followers;
    int borrows; /* if only its factor is its own: how far back the noise lies that learns θ */
    bool truth_is_stated;   /* false if the truth is only the family's default */
    bool has_ceiling;       /* in studies and backtests */
    const char *vague_pool; /* if its prior takes a scale from the data: its name in any group */

    const char *stem;       /* its name in any group: the same pointer in each */
    const char *learned_as; /* its name without the periods and regimes that share its θ */
    double factor;          /* on the mean that θ gives; 0 if it has none */
    double memory;        /* the half-life of an observation's weight, in steps; 0 if it has none */
    double service_level; /* of a demand that is lost if it is not met: the quantile that pays; else
                             0 */
} Noise;

/* The data choose the half-life. */
enum { MEMORY_AUTO = -1 };

static inline double noise_factor(const Noise *noise) {
    return noise->factor > 0 ? noise->factor : 1;
}

/* Whether it has a posterior of its own. */
static inline bool noise_learns(const Noise *noise) {
    return noise->prior && noise->borrows == 0;
}

/* What the data say. A family may measure its statistics from `origin`, a typical value, so that
 * a variance does not drown in the rounding of a large mean. */
typedef struct {
    double count, origin; /* the count is the weight of the values that were seen exactly */
    double *sums;
    Tallies censored; /* the values that the noise is only known to have reached */
    Tallies rescaled; /* those of the counts in the sums that had a factor, by their means */
    Atoms
        pairs; /* under a lag, in place of the sums: rows of every value and then every last one */
} Evidence;

/* How much wider than the exact values suggest the law may be, for all that the data tell. */
static inline double evidence_openness(const Evidence *evidence) {
    return 1 + tally_weight(&evidence->censored) / evidence->count;
}

/* The count, with each value weighing as much more as its factor. */
double evidence_exposure(const Evidence *evidence);

typedef struct {
    double *parameters;
    const struct Grid *grid; /* of a numerical posterior */
    const void *detail;      /* the family's own, if the parameters only summarise the posterior */
} Posterior;

/* What the posterior of a noise with a lag reports of each component. */
enum { LAG_MEAN, LAG_COEFFICIENT, LAG_COEFFICIENT_SD, LAG_DEVIATION, LAG_SUMMARIES };

typedef enum {
    SUPPORT_REAL,
    SUPPORT_NONNEGATIVE,
    SUPPORT_POSITIVE,
    SUPPORT_COUNTS,
    SUPPORT_LISTED, /* the noise's values; every vector then has an entry for each */
} Support;

/* A parameter as the study file names it. Lists of keys end with an empty one. */
typedef struct {
    const char *name;
    Interval limits; /* the low end is left out */
} Key;

struct Family {
    const char *name;
    Support support;
    const Key *truth_keys; /* θ */
    const Key *prior_keys; /* NULL for a uniform prior, with a range for each entry of θ */
    const Key *posterior_keys;
    int statistics;
    int outer;             /* for a uniform prior: the entry of θ that sets the shape */
    bool has_lag;          /* see lag.h */
    bool is_overdispersed; /* θ is a mean and a deviation, whose square is at least the mean */

    const char *(*objection)(const double *theta); /* optional: what else a truth must meet */
    void (*vague_ranges)(const Evidence *evidence, double *ranges); /* for a numerical posterior */

    /* For a conjugate family whose censored posterior is numerical: ranges that hold all of it, and
     * the prior's density in the coordinates of grid.h. */
    void (*search_ranges)(const Noise *noise, const Evidence *evidence, double *ranges);
    double (*log_prior)(const Noise *noise, const double *theta);

    /* Counts have a law of their own under each factor. Any other noise is simply multiplied by it,
     * so its family never meets one. The first is log P(ξ ≥ value), and the second what the factor
     * adds to the logarithm of a count's chance, up to a term without θ. */
    double (*log_survival)(const Noise *noise, const double *theta, double value, double factor);
    double (*log_rescaling)(const double *theta, double value, double factor);

    void (*measure)(const Noise *noise, double value, double origin, double *statistics);
    void (*measure_row)(const Noise *noise, const double *row,
                        double *statistics); /* if it is joint */
    void (*natural)(const Noise *noise, const double *theta, double origin, double *eta);
    void (*fit)(const Noise *noise, const Evidence *evidence, double *theta);
    bool (*law)(const Noise *noise, const double *theta, Arena *arena, Law *law, Error *error);
    bool (*update)(const Noise *noise, const Evidence *evidence, Arena *arena, Posterior *posterior,
                   Error *error);
    bool (*predict)(const Noise *noise, const Posterior *posterior, Arena *arena, Law *law,
                    Error *error);
    void (*draw)(const Noise *noise, const Posterior *posterior, Random *random, double *theta);
};

extern const Family family_exponential, family_poisson, family_normal, family_discrete,
    family_gamma, family_lognormal, family_negative_binomial;

/* Student's law of this scale, or with no freedom, the normal law. The noise is only named if that
 * has no mean, and may otherwise be NULL. */
bool normal_law_or_student(const Noise *noise, double mean, double scale, double freedom,
                           Arena *arena, Law *law, Error *error);

/* It has only a law, whose location and scale are its low end and its width. */
extern const Family family_uniform;

/* For a joint noise of k components, which may also be discrete. θ is the mean, and then the
 * covariance by rows. The prior is the mean, a count, a shape and a k × k scale, so that each
 * component alone has the normal family's. The lognormal's are those of the logarithms. Their keys
 * are NULL. */
extern const Family family_joint_normal, family_joint_lognormal;

/* Ends with NULL. */
extern const Family *const families[];

/* The model's noises that it speaks for. */
static inline int noise_dimension(const Noise *noise) {
    return (1 + noise->followers) * (noise->family && noise->family->has_lag ? 2 : 1);
}

int noise_parameter_count(const Noise *noise);
int noise_statistic_count(const Noise *noise);
int noise_posterior_count(const Noise *noise); /* 0 unless it learns */

/* An interval that holds every value the model will see, of one component of a noise. */
Interval noise_range(const Noise *noise, int component);

/* NULL if the family can produce the value; otherwise what its values are like. */
const char *noise_objection(const Noise *noise, double value);

/* The same for all the components of a noise at once. */
const char *noise_row_objection(const Noise *noise, const double *row);

/* The least value of its family that reaches a ceiling, allowing for the ceiling's rounding. It is
 * infinite if there is none, and 0 if every positive value does. */
double noise_least_reaching(const Noise *noise, double ceiling);

/* The family's `law` and `predict`, under the noise's factor. */
bool noise_law(const Noise *noise, const double *theta, Arena *arena, Law *law, Error *error);
bool noise_predict(const Noise *noise, const Posterior *posterior, Arena *arena, Law *law,
                   Error *error);

/* The statistics of one observation of all its components. */
void noise_measure(const Noise *noise, const double *row, double origin, double *statistics);

/* 0 for the joint normal families, whose draws are never reweighted. */
double noise_log_likelihood(const Noise *noise, const double *theta, const Evidence *evidence);

#endif
