#include "sddp/bellman/explain.h"

#include <math.h>
#include <stdio.h>

static const Interval ANY = {-INFINITY, INFINITY};

static bool is_constraint(const Row *row) {
    return row->kind == ROW_CONSTRAINT || row->kind == ROW_CONSTRAINT_PLANE;
}

static void write_problem(Stage *stage) {
    Master *master = &stage->master;
    if (!stage->failure_path)
        return;
    for (int i = 0; i < master->problem->size; i++)
        lp_name_column(master->lp, i, part_variable(master->problem->part, i)->name);
    for (int r = 0; r < master->row_count; r++) {
        const Row *row = &master->rows[r];
        bool is_cost = row->kind == ROW_TERM_PLANE || row->kind == ROW_TERM_PIECE;
        char name[32];
        snprintf(name, sizeof name, "%s_%d",
                 is_constraint(row) ? "constraint"
                 : is_cost          ? "cost"
                                    : "future",
                 r + 1);
        lp_name_row(master->lp, r, name);
    }
    lp_write(master->lp, stage->failure_path);
}

static bool is_infeasible(Master *master) {
    LpOutcome outcome;
    Error ignored;
    return lp_solve(master->lp, &outcome, &ignored) && outcome == LP_INFEASIBLE;
}

static void enforce(Master *master, int constraint, bool on) {
    for (int r = 0; r < master->row_count; r++)
        if (is_constraint(&master->rows[r]) && master->rows[r].index == constraint)
            lp_set_row_bounds(master->lp, r, on ? master->rows[r].bounds : ANY);
}

static void filter_limits(Stage *stage, int variable, Phrase *conflict) {
    Master *master = &stage->master;
    const char *name = part_variable(master->problem->part, variable)->name;
    Interval kept = stage->box[variable];
    lp_set_column_bounds(master->lp, variable, (Interval){-INFINITY, kept.high});
    if (is_infeasible(master))
        kept.low = -INFINITY;
    else
        phrase_list(conflict, "%s >= %g", name, kept.low);
    lp_set_column_bounds(master->lp, variable, (Interval){kept.low, INFINITY});
    if (is_infeasible(master))
        kept.high = INFINITY;
    else
        phrase_list(conflict, "%s <= %g", name, kept.high);
    lp_set_column_bounds(master->lp, variable, kept);
}

/* The deletion filter: whatever can be lifted without making the problem feasible stays lifted.
 * What remains is a conflict from which nothing can be spared. */
bool explain_infeasible(Stage *stage, Error *error) {
    Master *master = &stage->master;
    const Part *part = master->problem->part;
    write_problem(stage);
    if (!is_infeasible(master))
        return FAIL(error, EBOC_NUMERICAL_FAILURE,
                    "the constraints can be met only by controls of an absurd size");
    Phrase conflict = {0};
    for (int c = 0; c < part->constraint_count; c++) {
        enforce(master, c, false);
        if (!is_infeasible(master)) {
            enforce(master, c, true);
            phrase_list(&conflict, "'%s'", part->constraints[c].text);
        }
    }
    for (int i = stage->has_slope ? 0 : part->states; i < master->problem->size; i++)
        filter_limits(stage, i, &conflict);
    for (int c = 0; c < part->constraint_count; c++)
        enforce(master, c, true);
    return FAIL(error, EBOC_INFEASIBLE,
                "the stage problem is infeasible%s: these cannot all hold: %s. Every state that "
                "can be reached needs a feasible control; a slack control with a cost gives one",
                stage->has_slope ? " at every state" : "", conflict.text);
}

bool explain_unbounded(Stage *stage, int variable, double direction, Error *error) {
    write_problem(stage);
    return FAIL(error, EBOC_UNBOUNDED,
                "the stage problem is unbounded: the cost falls without end as the control %s %s. "
                "Give it a %s, or check the signs in the cost",
                part_variable(stage->master.problem->part, variable)->name,
                direction > 0 ? "grows" : "falls", direction > 0 ? "max" : "min");
}
