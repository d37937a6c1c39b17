/* The law of several noises that move together. In a vector of laws, each of them has its marginal,
 * which points here.
 *
 * Every joint law is a function of independent coordinates, so whatever slices single laws can
 * slice it too. */
#ifndef BELIEF_JOINT_LAW_H
#define BELIEF_JOINT_LAW_H

#include "belief/law.h"

typedef struct JointLaw {
    int dimension;
    const Law *marginals;
    int coordinate_count; /* at most the dimension. A list has one: the index of its row */
    const Law *coordinates;

    /* Either a list of distinct rows, in lexical order, */
    int count;
    const double *rows;

    /* or location + Σ_k z_k · direction_k, where z is standard normal or Student, or the
     * exponential of that. */
    const double *location, *directions;
    double freedom; /* 0 for the normal law */
    bool is_logarithmic;

    /* Optional: what then turns that row into the components, in place. */
    void (*bend)(const struct JointLaw *joint, double *row);
    const void *table; /* its own */
} JointLaw;

/* The rows may repeat. The weights, equal if NULL, are normalised. With one column this is
 * law_from_atoms. It writes the first component's law. */
bool law_from_rows(Atoms rows, int dimension, Arena *arena, Law *law, Error *error);

/* Keeps a copy of a joint law, and points the marginals to it. */
bool law_from_joint(JointLaw joint, Law *marginals, Arena *arena, Law *law, Error *error);

static inline int law_dimension(const Law *law) {
    return law->joint ? law->joint->dimension : 1;
}

static inline bool law_is_of_rows(const Law *law) {
    return law->joint && law->joint->count > 0;
}

/* The independent law that stands in its place; NULL for a component beyond the coordinates. */
const Law *law_coordinate(const Law *law);

/* Turns the coordinates into the components, in place. */
void joint_law_decode(const JointLaw *joint, double *row);

/* The same for the columns, by noise, of those that are listed. The caller checks the arena. */
void laws_decode_columns(const Law *laws, const int *noises, int count, int length,
                         const double **columns, Arena *arena);

/* These take the law of a first component, and speak of all of them. */
void law_draw_row(const Law *law, Random *random, double *row);
double law_chance(const Law *law, const double *row);

/* Rows and weights that integrate a list exactly, and otherwise any polynomial in the coordinates
 * up to the fifth degree. Some weights may be negative. For a single noise this is law_quadrature.
 */
bool law_cubature(const Law *law, Arena *arena, Atoms *rows, Error *error);

#endif
