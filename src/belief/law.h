/* A probability distribution on the real line, with a finite mean. */
#ifndef BELIEF_LAW_H
#define BELIEF_LAW_H

#include "base/arena.h"
#include "base/numeric.h"
#include "base/random.h"

typedef struct Law Law;

typedef struct {
    double (*quantile)(const Law *law, double p);
    double (*excess)(const Law *law, double z);     /* E max(ξ − z, 0) */
    double (*draw)(const Law *law, Random *random); /* optional: by default, a quantile */
} LawKind;

/* A finite list of values with their probabilities. */
typedef struct {
    int count;
    const double *values, *weights;
} Atoms;

struct Law {
    const LawKind *kind;
    double mean;
    double location, scale, shape; /* as the kind defines them */
    Atoms atoms;                   /* ascending; none if the law is continuous */
    double tail_index;             /* moments of this order and above are infinite; 0 if none is */
    const void *table;             /* the kind's own */
    const struct JointLaw *joint;  /* if it is the marginal of one component of a joint noise */
    int component;
};

static inline double law_quantile(const Law *law, double p) {
    return law->kind->quantile(law, p);
}

static inline double law_excess(const Law *law, double z) {
    return law->kind->excess(law, z);
}

double law_draw(const Law *law, Random *random);

/* The conditional means of `count` equally likely slices, ascending. */
void law_strata(const Law *law, int count, double *means);

/* Nodes and weights that integrate a smooth function to about twelve digits. */
bool law_quadrature(const Law *law, Arena *arena, Atoms *nodes, Error *error);

/* The values may repeat and come in any order. The weights, equal if NULL, are normalised. */
bool law_from_atoms(Atoms atoms, Arena *arena, Law *law, Error *error);

/* Turns the law of ξ into that of factor · ξ, for a factor above 0. */
bool law_multiply(Law *law, double factor, Arena *arena, Error *error);

bool law_from_point(double value, Arena *arena, Law *law, Error *error);

#endif
