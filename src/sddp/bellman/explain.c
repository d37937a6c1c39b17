#include "sddp/bellman/explain.h"

#include <stdio.h>
#include <unistd.h>

static bool is_constraint(const Row *row) {
    return row->kind == ROW_CONSTRAINT || row->kind == ROW_CONSTRAINT_PLANE;
}

/* Returns what the message must add. */
static Phrase write_problem(StageLp *stage_lp, const char *path) {
    Phrase remark = {0};
    if (!path)
        return remark;
    for (int i = 0; i < stage_lp->problem->size; i++)
        lp_name_column(stage_lp->lp, i, stage_lp->problem->part->variables[i].name);
    for (int r = 0; r < stage_lp->row_count; r++) {
        const Row *row = &stage_lp->rows[r];
        bool is_cost = row->kind == ROW_TERM_PLANE || row->kind == ROW_TERM_PIECE;
        char name[32];
        snprintf(name, sizeof name, "%s_%d",
                 is_constraint(row) ? "constraint"
                 : is_cost          ? "cost"
                                    : "future",
                 r + 1);
        lp_name_row(stage_lp->lp, r, name);
    }
    if (!lp_write(stage_lp->lp, path)) {
        unlink(path); /* what is there is torn, or from an earlier failure */
        phrase_list(&remark, ". Its LP could not be written to %s", path);
    }
    return remark;
}

static bool is_infeasible(StageLp *stage_lp) {
    LpOutcome outcome;
    Error ignored;
    return lp_solve(stage_lp->lp, &outcome, &ignored) && outcome == LP_INFEASIBLE;
}

static void enforce(StageLp *stage_lp, int constraint, bool on) {
    for (int r = 0; r < stage_lp->row_count; r++)
        if (is_constraint(&stage_lp->rows[r]) && stage_lp->rows[r].index == constraint)
            lp_set_row_bounds(stage_lp->lp, r, on ? stage_lp->rows[r].bounds : UNLIMITED);
}

static void filter_limits(StageLp *stage_lp, int variable, Interval kept, Phrase *conflict) {
    const char *name = stage_lp->problem->part->variables[variable].name;
    lp_set_column_bounds(stage_lp->lp, variable, (Interval){-INFINITY, kept.high});
    if (is_infeasible(stage_lp))
        kept.low = -INFINITY;
    else
        phrase_list(conflict, "%s >= %g", name, kept.low);
    lp_set_column_bounds(stage_lp->lp, variable, (Interval){kept.low, INFINITY});
    if (is_infeasible(stage_lp))
        kept.high = INFINITY;
    else
        phrase_list(conflict, "%s <= %g", name, kept.high);
    lp_set_column_bounds(stage_lp->lp, variable, kept);
}

/* The deletion filter: drops each constraint and limit in turn, and puts it back only if the
 * problem has become feasible. What remains is a minimal conflict. */
bool explain_infeasible(StageLp *stage_lp, const Interval *limits, bool state_is_free,
                        const char *path, Error *error) {
    const Part *part = stage_lp->problem->part;
    Phrase remark = write_problem(stage_lp, path);
    if (!is_infeasible(stage_lp))
        return FAIL(error, EBOC_NUMERICAL_FAILURE,
                    "the constraints can be met only by controls of an absurd size%s", remark.text);
    Phrase conflict = {0};
    for (int c = 0; c < part->constraint_count; c++) {
        enforce(stage_lp, c, false);
        if (!is_infeasible(stage_lp)) {
            enforce(stage_lp, c, true);
            phrase_list(&conflict, "'%s'", part->constraints[c].text);
        }
    }
    for (int i = state_is_free ? 0 : part->states; i < stage_lp->problem->size; i++)
        filter_limits(stage_lp, i, limits[i], &conflict);
    for (int c = 0; c < part->constraint_count; c++)
        enforce(stage_lp, c, true);
    return FAIL(error, EBOC_INFEASIBLE,
                "the stage problem is infeasible%s: these cannot all hold: %s. Every state that "
                "can be reached needs a feasible control; a slack control with a cost gives one%s",
                state_is_free ? " at every state" : "", conflict.text, remark.text);
}

bool explain_unbounded(StageLp *stage_lp, int variable, double direction, const char *path,
                       Error *error) {
    Phrase remark = write_problem(stage_lp, path);
    return FAIL(error, EBOC_UNBOUNDED,
                "the stage problem is unbounded: the cost falls without end as the control %s %s. "
                "Give it a %s, or check the signs in the cost%s",
                stage_lp->problem->part->variables[variable].name,
                direction > 0 ? "grows" : "falls", direction > 0 ? "max" : "min", remark.text);
}
