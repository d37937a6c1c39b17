/* Weighted states: one step of an ensemble, a policy's occupancy, or the candidates for a cut. */
#ifndef SDDP_BOUND_PARTICLES_H
#define SDDP_BOUND_PARTICLES_H

#include "sddp/bellman/policy_graph.h"

typedef struct {
    int node;
    double weight;
    double value;        /* V̲ there */
    double position;     /* along a direction that no two distinct states share */
    size_t at;           /* where its numbers start, which also tells the order of arrival */
    double weight_above; /* scratch */
} Particle;

/* Starts as {0}. */
typedef struct {
    int count, capacity;
    Particle *items;
    Doubles numbers;
} Particles;

void particles_free(Particles *particles);

static inline void particles_clear(Particles *particles) {
    particles->count = 0;
    particles->numbers.count = 0;
}

static inline const double *particles_numbers(const Particles *particles, int i) {
    return particles->numbers.items + particles->items[i].at;
}

bool particles_copy(Particles *to, const Particles *from, Error *error);

/* Keeps `length` numbers with the particle: its state, and perhaps its control. */
bool particles_add(Particles *particles, Particle particle, const double *numbers, int length,
                   Error *error);

/* Of the first `count` variables, along a fixed direction. */
double position_of(const Problem *problem, const double *z, int count);

/* Adds a solved point, with its control, at its state's position. */
bool particles_add_point(Particles *particles, const PolicyGraph *graph, const Point *point,
                         double weight, Error *error);

/* Particles at one state become one. */
void particles_merge(Particles *particles);

/* Leaves at most `most`, without bias and with the same total weight. Neighbours, by value or else
 * by position, form groups, and one of each takes the group's weight. Some of the groups share the
 * weight evenly. The others give each power of ten of rarity, at both ends, an equal number, down
 * to `rarest`. */
void particles_thin(Particles *particles, int most, bool by_value, double rarest, Random *random);

/* Keeps the heaviest that hold this share of the weight, in the order of their arrival. */
void particles_keep_heaviest(Particles *particles, double share);

#endif
