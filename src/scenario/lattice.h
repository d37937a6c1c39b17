/* A rank-1 lattice: row r lies at r · g_d modulo the rows along dimension d. Unlike shuffled rows,
 * its rows cover every pair of dimensions evenly, and not only each dimension alone. */
#ifndef SCENARIO_LATTICE_H
#define SCENARIO_LATTICE_H

#include <stdint.h>

#include "base/arena.h"

/* Chooses the g_d one after another, each for the least worst-case error given those before. */
bool lattice_generators(int rows, int dimensions, int *generators, Error *error);

/* The stratum of a row. Folding the lattice like a tent makes it suit functions that are not
 * periodic. Every stratum has one row, whatever the shift. */
static inline int lattice_stratum(int rows, int generator, int shift, int row) {
    int place = (int)(((int64_t)row * generator + shift) % rows);
    return 2 * place < rows ? 2 * place : 2 * (rows - place) - 1;
}

#endif
