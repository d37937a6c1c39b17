#include "sddp/bound/mesh.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

void mesh_free(Mesh *mesh) {
    free(mesh->points);
    lp_free(&mesh->lp);
    pool_free(&mesh->pool);
}

/* How many points of a scalar mesh lie below x. */
static int place_of(const Mesh *mesh, double x) {
    int low = 0;
    for (int count = mesh->count; count > 0;) {
        int half = count / 2;
        bool is_below = mesh->points[low + half].x[0] < x;
        low += is_below ? half + 1 : 0;
        count = is_below ? count - half - 1 : half;
    }
    return low;
}

/* The lowest combination for x is the dual of
 *
 *     min t − π · x,    t ≥ π · x_l − (value_l + locality |x_l|²),    |π_i| ≤ steepness,
 *
 * so each point is a plane in π, and its weight is its multiplier. */
static bool add_plane(Mesh *mesh, const MeshPoint *point, Error *error) {
    static const int columns[MOST_MESH_STATES + 1] = {0, 1, 2, 3};
    bool is_first = mesh->pool.planes.count == 0;
    if (is_first) {
        lp_start(&mesh->lp, mesh->cost_scale);
        for (int i = 0; i < mesh->states; i++)
            lp_add_column(&mesh->lp, (LpColumn){{-mesh->steepness, mesh->steepness},
                                                .scale = mesh->cost_scale});
        lp_add_column(&mesh->lp, (LpColumn){UNLIMITED, 1, .scale = mesh->cost_scale});
        mesh->pool = (PlanePool){0, columns, {.dimension = mesh->states}, .capacity = INT32_MAX};
    }
    double height = point->value + mesh->locality * dot(point->x, point->x, mesh->states),
           row[COUNT_OF(columns)];
    return pool_add(&mesh->pool, point->x, -height, NULL, error) &&
           (!is_first || pool_bring_in(&mesh->pool, 0, &mesh->lp, row));
}

bool mesh_add(Mesh *mesh, MeshPoint point, Error *error) {
    MeshPoint *points =
        array_reserve(mesh->points, &mesh->capacity, mesh->count + 1, sizeof point, error);
    if (!points)
        return false;
    mesh->points = points;
    int place = mesh->states == 1 ? place_of(mesh, point.x[0]) : mesh->count;
    memmove(points + place + 1, points + place, (size_t)(mesh->count++ - place) * sizeof point);
    points[place] = point;
    return mesh->states == 1 || add_plane(mesh, &point, error);
}

/* The unused coordinates are 0. */
static double squared_distance(const MeshPoint *point, const double *x) {
    double sum = 0;
    for (int i = 0; i < MOST_MESH_STATES; i++)
        sum += (point->x[i] - x[i]) * (point->x[i] - x[i]);
    return sum;
}

static const MeshPoint *nearest_point(const Mesh *mesh, const double *x) {
    int first = 0, end = mesh->count;
    if (mesh->states == 1) {
        first = larger_int(0, place_of(mesh, x[0]) - 1);
        end = smaller_int(end, first + 2);
    }
    const MeshPoint *nearest = NULL;
    double least = INFINITY;
    for (const MeshPoint *point = mesh->points + first; point < mesh->points + end; point++) {
        double distance = squared_distance(point, x);
        if (distance < least) {
            least = distance;
            nearest = point;
        }
    }
    return nearest;
}

const MeshPoint *mesh_find(const Mesh *mesh, const double *x) {
    const MeshPoint *nearest = nearest_point(mesh, x);
    return nearest && squared_distance(nearest, x) <= SAME_STATE * SAME_STATE ? nearest : NULL;
}

void mesh_spread_on_line(const Mesh *mesh, const double *x, const double *weights, int count,
                         LineSpread *spread) {
    const MeshPoint *points = mesh->points;
    int place = place_of(mesh, clamp(x[0], mesh->span));
    spread->first = spread->last = place;
    spread->weights[place] = spread->beyond[0] = spread->beyond[1] = 0;
    for (int j = 0; j < count; j++) {
        double inside = clamp(x[j], mesh->span);
        if (fabs(x[j] - inside) > SAME_STATE)
            spread->beyond[x[j] > inside] += weights[j] * fabs(x[j] - inside);
        /* Scenarios mostly come in order, so the place is near the one before. */
        while (place > 0 && points[place - 1].x[0] >= inside)
            place--;
        while (points[place].x[0] < inside)
            place++;
        bool is_at_right = points[place].x[0] - inside <= SAME_STATE;
        while (spread->first > place - !is_at_right)
            spread->weights[--spread->first] = 0;
        while (spread->last < place)
            spread->weights[++spread->last] = 0;
        if (is_at_right) {
            spread->weights[place] += weights[j];
            continue;
        }
        double left = points[place - 1].x[0];
        double share =
            inside - left <= SAME_STATE ? 0 : (inside - left) / (points[place].x[0] - left);
        spread->weights[place - 1] += (1 - share) * weights[j];
        spread->weights[place] += share * weights[j];
    }
}

static bool solve(Mesh *mesh, LpOutcome *outcome, Error *error) {
    const Program *program = &mesh->lp.program;
    const Planes *planes = &mesh->pool.planes;
    double row[MOST_MESH_STATES + 1];
    for (int r = 0; r < program->row_count; r++)
        if (program->rows[r].serial != 0 && !program->rows[r].is_binding)
            pool_take_out(&mesh->pool, &mesh->lp, r);
    for (;;) {
        if (!lp_solve(&mesh->lp, LP_DENSE, outcome, error))
            return false;
        if (*outcome != LP_OPTIMAL)
            return true;
        int highest = planes_highest(planes, program->values, NULL);
        double level = program->values[mesh->states],
               size = fabs(level) + fabs(planes_intercept(planes, highest));
        if (planes_height(planes, highest, program->values) <= level + 8 * DBL_EPSILON * size ||
            !pool_bring_in(&mesh->pool, highest, &mesh->lp, row))
            return true;
    }
}

/* What is left over is worked out afresh, so that no error of the LP can spoil the bound. Returns
 * whether some is left although the LP has not said so. */
static bool read_combination(const Mesh *mesh, const double *x, bool is_solved,
                             Combination *found) {
    const Program *program = &mesh->lp.program;
    *found = (Combination){0, {mesh->points}, {1}, {0}};
    for (const LpRow *row = program->rows; is_solved && row < program->rows + program->row_count;
         row++)
        if (-row->multiplier > SAME_STATE / 1024) {
            found->points[found->count] = &mesh->points[row->tag.index];
            found->weights[found->count++] = -row->multiplier;
        }
    found->count = larger_int(1, found->count);
    double total = sum_of(found->weights, found->count);
    copy(found->beyond, x, MOST_MESH_STATES);
    for (int l = 0; l < found->count; l++) {
        found->weights[l] /= total;
        add_scaled(found->beyond, -found->weights[l], found->points[l]->x, MOST_MESH_STATES);
    }
    bool is_off = false;
    for (int i = 0; i < mesh->states; i++) {
        found->beyond[i] = fabs(found->beyond[i]) > SAME_STATE ? found->beyond[i] : 0;
        is_off |= found->beyond[i] != 0 && fabs(program->values[i]) < mesh->steepness;
    }
    return is_off;
}

/* A second try starts from a fresh tableau. */
bool mesh_locate(Mesh *mesh, const double *x, Combination *found, Error *error) {
    for (int i = 0; i < mesh->states; i++)
        lp_set_cost(&mesh->lp, i, -x[i]);
    for (int left = 2; left > 0; left--) {
        LpOutcome outcome;
        if (!solve(mesh, &outcome, error))
            return false;
        if (!read_combination(mesh, x, outcome == LP_OPTIMAL, found))
            break;
        lp_forget(&mesh->lp);
    }
    return true;
}
