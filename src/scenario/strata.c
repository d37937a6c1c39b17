#include "scenario/strata.h"

#include <gsl/gsl_randist.h>

#include "base/limits.h"
#include "belief/joint_law.h"
#include "scenario/pairing.h"

static void combine_atoms(const Atoms *atoms, int period, int count, double *column,
                          double *weights) {
    for (int j = 0; j < count; j++) {
        int atom = j / period % atoms->count;
        column[j] = atoms->values[atom];
        weights[j] *= atoms->weights[atom];
    }
}

static void pair_slices(const StrataPlan *plan, int noise, double *column) {
    law_strata(law_coordinate(&plan->laws[noise]), plan->most, column);
    if (plan->count == 1)
        return;
    Random random;
    random_start(&random, plan->key, STREAM_PAIRING, (uint64_t)noise);
    gsl_ran_shuffle(&random.gsl, column, (size_t)plan->most, sizeof *column);
}

void strata_build(const StrataPlan *plan, Arena *arena, Scenarios *scenarios) {
    double combinations = 1;
    for (int i = 0; i < plan->count; i++) {
        const Law *law = law_coordinate(&plan->laws[plan->noises[i]]);
        combinations *= law ? law->atoms.count : 1;
    }
    bool atoms_fit = combinations >= 1 && combinations <= plan->most;
    int count = atoms_fit ? (int)combinations : plan->most;
    double *weights = ARENA_NEW(arena, double, count);
    if (!weights)
        return;
    fill(weights, atoms_fit ? 1 : 1.0 / count, (size_t)count);
    double *paired[MAX_NOISES];
    int dimensions = 0;
    for (int i = 0, period = 1; i < plan->count; i++) {
        int noise = plan->noises[i];
        const Law *law = law_coordinate(&plan->laws[noise]);
        if (!law)
            continue;
        double *column = ARENA_NEW(arena, double, count);
        if (!column)
            return;
        if (atoms_fit) {
            combine_atoms(&law->atoms, period, count, column, weights);
            period *= law->atoms.count;
        } else {
            pair_slices(plan, noise, column);
        }
        scenarios->columns[noise] = paired[dimensions++] = column;
    }
    if (!atoms_fit)
        pairing_decorrelate(paired, dimensions, count, arena);
    laws_decode_columns(plan->laws, plan->noises, plan->count, count, scenarios->columns, arena);
    scenarios->is_exact = atoms_fit;
    scenarios->count = count;
    scenarios->weights = weights;
}
