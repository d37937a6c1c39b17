#include "sddp/bound/particles.h"

#include <stdlib.h>

void particles_free(Particles *particles) {
    free(particles->items);
    free(particles->numbers.items);
}

bool particles_copy(Particles *to, const Particles *from, Error *error) {
    particles_clear(to);
    Particle *items = array_reserve(to->items, &to->capacity, from->count, sizeof *items, error);
    if (!items)
        return false;
    to->items = items;
    for (; to->count < from->count; to->count++)
        items[to->count] = from->items[to->count];
    return doubles_append(&to->numbers, from->numbers.items, from->numbers.count, error);
}

bool particles_add(Particles *particles, Particle particle, const double *numbers, int length,
                   Error *error) {
    Particle *items = array_reserve(particles->items, &particles->capacity, particles->count + 1,
                                    sizeof *items, error);
    if (!items)
        return false;
    particles->items = items;
    particle.at = particles->numbers.count;
    if (!doubles_append(&particles->numbers, numbers, (size_t)length, error))
        return false;
    items[particles->count++] = particle;
    return true;
}

/* No whole multiples of the sines of 1, 2, 3, … cancel, so points on a lattice stay apart. */
double position_of(const Problem *problem, const double *z, int count) {
    double position = 0;
    for (int i = 0; i < count; i++)
        position += sin(i + 1) * z[i] / problem->scales[i];
    return position;
}

bool particles_add_point(Particles *particles, const PolicyGraph *graph, const Point *point,
                         double weight, Error *error) {
    const Problem *problem = graph->nodes[point->node].problem;
    Particle particle = {point->node, weight, policy_graph_value(graph, point),
                         .position = position_of(problem, point->z, problem->states)};
    return particles_add(particles, particle, point->z, problem->size, error);
}

static int order_of(double a, double b) {
    return (a > b) - (a < b);
}

/* These are total orders, so that the result does not depend on how qsort treats ties. */
static int by_arrival(const void *left, const void *right) {
    return order_of((double)((const Particle *)left)->at, (double)((const Particle *)right)->at);
}

static int by_position(const void *left, const void *right) {
    const Particle *a = left, *b = right;
    if (a->node != b->node)
        return a->node - b->node;
    return a->position != b->position ? order_of(a->position, b->position) : by_arrival(a, b);
}

static int by_value_first(const void *left, const void *right) {
    const Particle *a = left, *b = right;
    return a->value != b->value ? order_of(a->value, b->value) : by_position(a, b);
}

static int by_weight(const void *left, const void *right) {
    const Particle *a = left, *b = right;
    return a->weight != b->weight ? order_of(b->weight, a->weight) : by_arrival(a, b);
}

static void sort_by(Particles *particles, int (*compare)(const void *, const void *)) {
    if (particles->count > 1)
        qsort(particles->items, (size_t)particles->count, sizeof(Particle), compare);
}

/* Positions this near are those of one state. */
static const double SAME_POSITION = 1e-11;

void particles_merge(Particles *particles) {
    sort_by(particles, by_position);
    int kept = 0;
    for (int i = 0; i < particles->count; i++) {
        const Particle *next = &particles->items[i];
        Particle *last = &particles->items[larger_int(0, kept - 1)];
        if (kept > 0 && last->node == next->node &&
            next->position - last->position <= SAME_POSITION)
            last->weight += next->weight;
        else
            particles->items[kept++] = *next;
    }
    particles->count = kept;
}

static double total_weight(const Particles *particles) {
    double total = 0;
    for (int i = 0; i < particles->count; i++)
        total += particles->items[i].weight;
    return total;
}

/* The share of the groups that follow the weight. Training leaves the gap spread evenly over the
 * states, so most must follow the rarity. */
static const double BULK_SHARE = 0.25;

/* Maps the shares of the weight below and above a particle to the share of the groups below it. */
static double share_of_groups(double below, double above, double rarest) {
    double log_odds = log((below + rarest) / (above + rarest));
    return BULK_SHARE * below + (1 - BULK_SHARE) * (1 - log_odds / log(rarest)) / 2;
}

void particles_thin(Particles *particles, int most, bool by_value, double rarest, Random *random) {
    particles_merge(particles);
    if (particles->count <= most)
        return;
    if (by_value)
        sort_by(particles, by_value_first);
    double total = 0, below = 0;
    for (int i = particles->count - 1; i >= 0; i--) {
        particles->items[i].weight_above = total;
        total += particles->items[i].weight;
    }
    int kept = 0, group = -1;
    for (int i = 0; i < particles->count; i++) {
        Particle next = particles->items[i];
        double share = share_of_groups((below + next.weight / 2) / total,
                                       (next.weight_above + next.weight / 2) / total, rarest);
        int own = smaller_int(most - 1, (int)(most * share));
        below += next.weight;
        if (own != group) {
            group = own;
            particles->items[kept++] = next;
            continue;
        }
        Particle *chosen = &particles->items[kept - 1];
        double weight = chosen->weight + next.weight;
        if (random_uniform(random) * weight < next.weight)
            *chosen = next;
        chosen->weight = weight;
    }
    particles->count = kept;
}

void particles_keep_heaviest(Particles *particles, double share) {
    particles_merge(particles);
    sort_by(particles, by_weight);
    double wanted = share * total_weight(particles);
    int kept = 0;
    for (; kept < particles->count && wanted > 0; kept++)
        wanted -= particles->items[kept].weight;
    particles->count = kept;
    sort_by(particles, by_arrival);
}
