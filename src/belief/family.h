/* A family of distributions for one noise, and how it learns.
 *
 * Every family that learns is exponential: log f(ξ | θ) = η₀(θ) + Σ_s η_s(θ) t_s(ξ), up to a term
 * in ξ alone. So the data enter only through the sums of the statistics t. */
#ifndef BELIEF_FAMILY_H
#define BELIEF_FAMILY_H

#include "base/limits.h"
#include "belief/law.h"

/* No vector of parameters or statistics is longer. */
enum { MAX_PARAMETERS = MAX_DISCRETE_VALUES };

typedef struct Family Family;

typedef enum {
    NOISE_PLAIN,      /* it stands alone, or leads a joint noise */
    NOISE_FOLLOWER,   /* a later component of a joint noise. It has only a name and a family */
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
    bool truth_is_stated;           /* false if it is only the family's default */
    const double *truth_parameters; /* NULL unless the truth is one that the prior allows */
    NoiseRole role;
    int followers;
    const char *vague_pool; /* if its prior takes a scale from the data: its name in any group */
} Noise;

/* What the data say. A family may measure its statistics from `origin`, a typical value, so that
 * a variance does not drown in the rounding of a large mean. */
typedef struct {
    double count, origin;
    double *sums;
} Evidence;

typedef struct {
    double *parameters;
    const struct Grid *grid; /* of a numerical posterior */
} Posterior;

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
    bool is_overdispersed; /* θ is a mean and a deviation, whose square is at least the mean */

    const char *(*objection)(const double *theta); /* optional: what else a truth must meet */
    void (*vague_ranges)(const Evidence *evidence, double *ranges); /* for a numerical posterior */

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

/* It has only a law, whose location and scale are its low end and its width. */
extern const Family family_uniform;

/* For a joint noise of k components, which may also be discrete. θ is the mean, and then the
 * covariance by rows. The prior is the mean, a count, a shape and a k × k scale, so that each
 * component alone has the normal family's. The lognormal's are those of the logarithms. Their keys
 * are NULL. */
extern const Family family_joint_normal, family_joint_lognormal;

/* Ends with NULL. */
extern const Family *const families[];

int noise_parameter_count(const Noise *noise);
int noise_statistic_count(const Noise *noise);
int noise_posterior_count(const Noise *noise); /* 0 if it is known */

/* An interval that holds every value the model will see, of one component of a noise. */
Interval noise_range(const Noise *noise, int component);

/* NULL if the family can produce the value; otherwise what its values are like. */
const char *noise_objection(const Noise *noise, double value);

/* The same for all the components of a noise at once. */
const char *noise_row_objection(const Noise *noise, const double *row);

/* The statistics of one observation of all its components. */
void noise_measure(const Noise *noise, const double *row, double origin, double *statistics);

/* 0 for the joint normal families, whose draws are never reweighted. */
double noise_log_likelihood(const Noise *noise, const double *theta, const Evidence *evidence);

#endif
