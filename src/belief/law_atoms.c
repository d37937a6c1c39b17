/* Laws with finitely many values. */
#include <stdlib.h>

#include "belief/law.h"

/* Entry i holds P(ξ ≥ v_i) and E[ξ; ξ ≥ v_i]. One entry of zeros follows the last. */
typedef struct {
    double probability, moment;
} Tail;

typedef struct {
    double value, weight;
} Atom;

static double atoms_quantile(const Law *law, double p) {
    const Tail *tails = law->table;
    int low = 0, high = law->atoms.count - 1;
    while (low < high) {
        int middle = (low + high) / 2;
        if (tails[middle + 1].probability <= 1 - p)
            high = middle;
        else
            low = middle + 1;
    }
    return law->atoms.values[low];
}

static double atoms_excess(const Law *law, double z) {
    const Tail *tails = law->table;
    int low = 0, high = law->atoms.count;
    while (low < high) {
        int middle = (low + high) / 2;
        if (law->atoms.values[middle] > z)
            high = middle;
        else
            low = middle + 1;
    }
    return tails[low].moment - z * tails[low].probability;
}

static const LawKind atoms_kind = {.quantile = atoms_quantile, .excess = atoms_excess};

/* A total order, so that the sums do not depend on how qsort treats ties. */
static int compare_atoms(const void *left, const void *right) {
    const Atom *a = left, *b = right;
    if (a->value != b->value)
        return a->value > b->value ? 1 : -1;
    return (a->weight > b->weight) - (a->weight < b->weight);
}

bool law_from_atoms(Atoms atoms, Arena *arena, Law *law, Error *error) {
    Atom *sorted = ARENA_NEW(arena, Atom, atoms.count);
    double *values = ARENA_NEW(arena, double, atoms.count);
    double *weights = ARENA_NEW(arena, double, atoms.count);
    Tail *tails = ARENA_NEW(arena, Tail, atoms.count + 1);
    if (arena->failed)
        return error_no_memory(error);
    for (int i = 0; i < atoms.count; i++)
        sorted[i] = (Atom){atoms.values[i], atoms.weights ? atoms.weights[i] : 1};
    qsort(sorted, (size_t)atoms.count, sizeof *sorted, compare_atoms);

    int count = 0;
    for (int i = 0; i < atoms.count; i++) {
        if (!(sorted[i].weight > 0))
            continue;
        if (count == 0 || sorted[i].value != values[count - 1])
            values[count++] = sorted[i].value;
        weights[count - 1] += sorted[i].weight;
    }
    if (count == 0)
        return FAIL(error, EBOC_NUMERICAL_FAILURE, "a distribution has no probability anywhere");
    double total = sum_of(weights, count);
    for (int i = count - 1; i >= 0; i--) {
        weights[i] /= total;
        tails[i] = (Tail){tails[i + 1].probability + weights[i],
                          tails[i + 1].moment + weights[i] * values[i]};
    }
    *law = (Law){&atoms_kind, tails[0].moment, .atoms = {count, values, weights}, .table = tails};
    return true;
}

bool law_from_point(double value, Arena *arena, Law *law, Error *error) {
    return law_from_atoms((Atoms){1, &value, NULL}, arena, law, error);
}
