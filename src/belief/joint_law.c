#include "belief/joint_law.h"

#include <math.h>
#include <stdlib.h>

#include "base/limits.h"

typedef struct {
    const double *values;
    int dimension;
    double weight;
} WeightedRow;

static int order_of_rows(const double *a, const double *b, int dimension) {
    for (int c = 0; c < dimension; c++)
        if (a[c] != b[c])
            return a[c] > b[c] ? 1 : -1;
    return 0;
}

/* A total order, so that the sums do not depend on how qsort treats ties. */
static int compare_rows(const void *left, const void *right) {
    const WeightedRow *a = left, *b = right;
    int order = order_of_rows(a->values, b->values, a->dimension);
    return order != 0 ? order : order_of_rows(&a->weight, &b->weight, 1);
}

bool law_from_joint(JointLaw joint, Law *marginals, Arena *arena, Law *law, Error *error) {
    joint.marginals = marginals;
    const JointLaw *kept = arena_copy(arena, &joint, 1, sizeof joint);
    if (arena->failed)
        return error_no_memory(error);
    for (int c = 0; c < joint.dimension; c++) {
        marginals[c].joint = kept;
        marginals[c].component = c;
    }
    *law = *marginals;
    return true;
}

bool law_from_rows(Atoms rows, int dimension, Arena *arena, Law *law, Error *error) {
    if (dimension == 1)
        return law_from_atoms(rows, arena, law, error);
    WeightedRow *sorted = ARENA_NEW(arena, WeightedRow, rows.count);
    double *distinct = ARENA_NEW(arena, double, row_at(rows.count, dimension));
    double *weights = ARENA_NEW(arena, double, rows.count),
           *column = ARENA_NEW(arena, double, rows.count);
    Law *marginals = ARENA_NEW(arena, Law, dimension + 1);
    if (arena->failed)
        return error_no_memory(error);
    for (int r = 0; r < rows.count; r++)
        sorted[r] = (WeightedRow){rows.values + row_at(r, dimension), dimension,
                                  rows.weights ? rows.weights[r] : 1};
    qsort(sorted, (size_t)rows.count, sizeof *sorted, compare_rows);
    int count = 0;
    for (const WeightedRow *row = sorted; row < sorted + rows.count; row++) {
        if (!(row->weight > 0))
            continue;
        if (count == 0 ||
            order_of_rows(row->values, distinct + row_at(count - 1, dimension), dimension) != 0)
            copy(distinct + row_at(count++, dimension), row->values, dimension);
        weights[count - 1] += row->weight;
    }
    /* The law of the index follows the marginals. */
    for (int c = 0; c <= dimension; c++) {
        for (int r = 0; r < count; r++)
            column[r] = c < dimension ? distinct[row_at(r, dimension) + c] : r;
        if (!law_from_atoms((Atoms){count, column, weights}, arena, &marginals[c], error))
            return false;
    }
    JointLaw joint = {dimension, .coordinate_count = 1, .coordinates = marginals + dimension,
                      .count = count, .rows = distinct};
    return law_from_joint(joint, marginals, arena, law, error);
}

const Law *law_coordinate(const Law *law) {
    if (!law->joint)
        return law;
    return law->component >= law->joint->coordinate_count
               ? NULL
               : &law->joint->coordinates[law->component];
}

/* Given the first k entries of a Student vector, the next is Student with k more degrees of
 * freedom, and wider if they are large. */
void joint_law_decode(const JointLaw *joint, double *row) {
    int dimension = joint->dimension;
    if (joint->count > 0) {
        copy(row, joint->rows + row_at((int)round(*row), dimension), dimension);
        return;
    }
    double sum[MAX_JOINT_NORMAL], squares = joint->freedom;
    copy(sum, joint->location, dimension);
    for (int k = 0; k < joint->coordinate_count; k++) {
        double z = joint->freedom > 0 ? row[k] * sqrt(squares / (joint->freedom + k)) : row[k];
        squares += z * z;
        add_scaled(sum, z, joint->directions + row_at(k, dimension), dimension);
    }
    for (int c = 0; c < dimension; c++)
        row[c] = joint->is_logarithmic ? exp(sum[c]) : sum[c];
    if (joint->bend)
        joint->bend(joint, row);
}

void laws_decode_columns(const Law *laws, const int *noises, int count, int length,
                         const double **columns, Arena *arena) {
    for (const int *lead = noises; lead < noises + count; lead += law_dimension(&laws[*lead])) {
        const JointLaw *joint = laws[*lead].joint;
        double *decoded = joint ? ARENA_NEW(arena, double, row_at(joint->dimension, length)) : NULL,
               row[MAX_DIMENSION];
        for (int j = 0; decoded && j < length; j++) {
            for (int c = 0; c < joint->coordinate_count; c++)
                row[c] = columns[*lead + c][j];
            joint_law_decode(joint, row);
            for (int c = 0; c < joint->dimension; c++)
                decoded[row_at(c, length) + j] = row[c];
        }
        for (int c = 0; decoded && c < joint->dimension; c++)
            columns[*lead + c] = decoded + row_at(c, length);
    }
}

void law_draw_row(const Law *law, Random *random, double *row) {
    for (int c = 0; c < (law->joint ? law->joint->coordinate_count : 1); c++)
        row[c] = law_draw(law->joint ? &law->joint->coordinates[c] : law, random);
    if (law->joint)
        joint_law_decode(law->joint, row);
}

static Atoms rows_of(const Law *law) {
    return law->joint ? (Atoms){law->joint->count, law->joint->rows,
                                law->joint->coordinates->atoms.weights}
                      : law->atoms;
}

double law_chance(const Law *law, const double *row) {
    Atoms rows = rows_of(law);
    for (int r = 0; r < rows.count; r++)
        if (order_of_rows(row, rows.values + row_at(r, law_dimension(law)), law_dimension(law)) ==
            0)
            return rows.weights[r];
    return 0;
}

/* McNamee and Stenger's rule: the origin, and ±√3 along each axis and each pair of axes. */
bool law_cubature(const Law *law, Arena *arena, Atoms *rows, Error *error) {
    if (!law->joint)
        return law_quadrature(law, arena, rows, error);
    *rows = rows_of(law);
    if (rows->count > 0)
        return true;
    int k = law->joint->dimension, count = 2 * k * k + 1;
    double *values = ARENA_NEW(arena, double, row_at(count, k)),
           *weights = ARENA_NEW(arena, double, count);
    if (arena->failed)
        return error_no_memory(error);
    weights[0] = 1 + (k * k - 7 * k) / 18.0;
    for (int a = 0, r = 1; a < 2 * k; a++)
        for (int b = a; b < 2 * k; b++) {
            if (b != a && b / 2 == a / 2)
                continue;
            values[row_at(r, k) + a / 2] = a % 2 ? sqrt(3) : -sqrt(3);
            values[row_at(r, k) + b / 2] = b % 2 ? sqrt(3) : -sqrt(3);
            weights[r++] = a == b ? (4 - k) / 18.0 : 1 / 36.0;
        }
    for (int r = 0; r < count; r++)
        joint_law_decode(law->joint, values + row_at(r, k));
    *rows = (Atoms){count, values, weights};
    return true;
}
