#include "sddp/value/cut_rows.h"

#include <math.h>

#include "base/limits.h"

static double owner_of(const Part *part, int node) {
    return (part->whole ? part->whole : part)->indices[0] + (double)node * part->model->states;
}

static int rows_per_cut(const Part *part) {
    return (part->states + part->model->states - 1) / part->model->states;
}

/* Where a slope stands, counted from the start of the cut's first row. */
static int place_of(const Part *part, int state) {
    int states = part->model->states;
    return CUT_SLOPES + (part_is_after_noise(part)
                             ? state / states * (CUT_SLOPES + states) + state % states
                             : part->indices[state]);
}

bool cuts_save(const Cuts *cuts, const Part *part, int node, Doubles *table, Error *error) {
    int width = CUT_SLOPES + part->model->states;
    size_t length = row_at(rows_per_cut(part), width);
    if (!doubles_reserve(table, table->count + (size_t)cuts_count(cuts) * length, error))
        return false;
    for (int k = 0; k < cuts_count(cuts); k++, table->count += length) {
        double *rows = table->items + table->count;
        fill(rows, 0, length);
        for (int r = 0; r < rows_per_cut(part); r++)
            rows[row_at(r, width) + CUT_OWNER] = owner_of(part, node);
        rows[CUT_INTERCEPT] = cuts_intercept(cuts, k);
        for (int i = 0; i < part->states; i++)
            rows[place_of(part, i)] = cuts_slope(cuts, k)[i];
    }
    return true;
}

bool cuts_restore(Cuts *cuts, const Part *part, int node, CutTable table, Error *error) {
    int states = part->model->states;
    bool ok = cuts_reset(cuts, 0, error), has_floor = false;
    for (int r = 0; ok && r + rows_per_cut(part) <= table.rows; r++) {
        const double *row = table.entries + row_at(r, CUT_SLOPES + states);
        bool is_own = row[CUT_OWNER] == owner_of(part, node), is_flat = true;
        if (!is_own && (part->whole || floor(row[CUT_OWNER] / states) != node))
            continue;
        double slope[MAX_DIMENSION];
        for (int i = 0; i < part->states; i++) {
            slope[i] = row[place_of(part, i)];
            is_flat &= slope[i] == 0;
        }
        if (is_own && !has_floor) {
            cuts_set_floor(cuts, slope, row[CUT_INTERCEPT]);
            has_floor = true;
        } else if (is_own || !is_flat) {
            ok = cuts_add(cuts, slope, row[CUT_INTERCEPT], NULL, error);
        }
        r += rows_per_cut(part) - 1;
    }
    return ok;
}
