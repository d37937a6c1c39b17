#include "sddp/value/cut_rows.h"

#include <math.h>

#include "base/limits.h"

static double owner_of(const Part *part, int node) {
    return part->variables[0] + (double)node * part->model->states;
}

bool cuts_save(const Cuts *cuts, const Part *part, int node, Doubles *table, Error *error) {
    for (int k = 0; k < cuts->count; k++) {
        double row[CUT_SLOPES + MAX_DIMENSION] = {
            [CUT_OWNER] = owner_of(part, node), [CUT_INTERCEPT] = cuts->intercepts.items[k]};
        for (int i = 0; i < part->states; i++)
            row[CUT_SLOPES + part->variables[i]] = cuts_slope(cuts, k)[i];
        if (!doubles_append(table, row, CUT_SLOPES + (size_t)part->model->states, error))
            return false;
    }
    return true;
}

bool cuts_restore(Cuts *cuts, const Part *part, int node, CutTable table, Error *error) {
    int states = part->model->states;
    bool ok = cuts_reset(cuts, 0, error), has_floor = false;
    for (int r = 0; ok && r < table.rows; r++) {
        const double *row = table.entries + row_at(r, CUT_SLOPES + states);
        if (floor(row[CUT_OWNER] / states) != node)
            continue;
        double slope[MAX_DIMENSION];
        part_gather(part, row + CUT_SLOPES, part->states, slope);
        bool is_own = row[CUT_OWNER] == owner_of(part, node), is_flat = true;
        for (int i = 0; i < part->states; i++)
            is_flat &= slope[i] == 0;
        if (is_own && !has_floor) {
            cuts_set_floor(cuts, slope, row[CUT_INTERCEPT]);
            has_floor = true;
        } else if (is_own || !is_flat) {
            ok = cuts_add(cuts, slope, row[CUT_INTERCEPT], NULL, error);
        }
    }
    return ok;
}
