#include "sddp/bellman/explain.h"

#include <unistd.h>

static const char *name_of_row(LpTag tag) {
    return tag.owner == NO_OWNER ? "constraint" : "plane";
}

/* Returns what the message must add. */
static Phrase write_problem(const Problem *problem, Lp *lp, const char *path) {
    Phrase remark = {0};
    for (int i = 0; i < problem->size; i++)
        lp->program.columns[i].name = problem->part->variables[i].name;
    if (path && !lp_write(lp, name_of_row, path)) {
        unlink(path); /* what is there is torn, or from an earlier failure */
        phrase_list(&remark, ". Its LP could not be written to %s", path);
    }
    return remark;
}

/* The suspects are the constraints, and then each variable's min and max. */
typedef struct {
    const Problem *problem;
    const Query *query;
    bool *is_lifted;
    Problem bare; /* with no cost, and only the suspects that are not lifted */
    Phrase conflict;
} Inquiry;

static bool is_infeasible(Inquiry *inquiry) {
    const Problem *problem = inquiry->problem;
    const bool *limit_is_lifted = inquiry->is_lifted + problem->constraint_count;
    Problem *bare = &inquiry->bare;
    bare->constraint_count = 0;
    for (int c = 0; c < problem->constraint_count; c++)
        if (!inquiry->is_lifted[c])
            bare->constraints[bare->constraint_count++] = problem->constraints[c];
    for (int i = 0; i < problem->size; i++, limit_is_lifted += 2)
        bare->bounds[i] = (Interval){limit_is_lifted[0] ? -INFINITY : problem->bounds[i].low,
                                     limit_is_lifted[1] ? INFINITY : problem->bounds[i].high};
    Query query = {inquiry->query->state, .slope = inquiry->query->slope ? bare->linear : NULL};
    Workspace workspace = {0};
    Answer answer;
    Error ignored;
    bool ok = bellman_solve(&(Stage){.problem = bare}, &query, &workspace, &answer, &ignored);
    workspace_free(&workspace);
    return ok && answer.status == STAGE_INFEASIBLE;
}

static void accuse(Inquiry *inquiry, int suspect) {
    const Problem *problem = inquiry->problem;
    int limit = suspect - problem->constraint_count, i = limit / 2;
    if (limit < 0)
        phrase_list(&inquiry->conflict, "'%s'", problem->constraints[suspect].text);
    else
        phrase_list(
            &inquiry->conflict, "%s %s %g", problem->part->variables[i].name,
            limit % 2 ? "<=" : ">=", limit % 2 ? problem->bounds[i].high : problem->bounds[i].low);
}

/* The deletion filter: lifts these suspects, and puts them back only if the problem has become
 * feasible. Then it tries each half. What remains is a minimal conflict. */
static void filter(Inquiry *inquiry, int first, int count) {
    memset(inquiry->is_lifted + first, true, (size_t)count);
    if (is_infeasible(inquiry))
        return;
    memset(inquiry->is_lifted + first, false, (size_t)count);
    if (count == 1) {
        accuse(inquiry, first);
        return;
    }
    filter(inquiry, first, count / 2);
    filter(inquiry, first + count / 2, count - count / 2);
}

static bool explain_infeasible(const Problem *problem, const Query *query, const char *remark,
                               Error *error) {
    Arena arena = {0};
    int suspects = problem->constraint_count + 2 * problem->size;
    Inquiry inquiry = {problem, query, ARENA_NEW(&arena, bool, suspects), .bare = *problem};
    inquiry.bare.term_count = inquiry.bare.next_states = 0;
    inquiry.bare.linear = ARENA_NEW(&arena, double, problem->size);
    inquiry.bare.bounds = ARENA_NEW(&arena, Interval, problem->size);
    inquiry.bare.constraints = ARENA_NEW(&arena, SampledConstraint, problem->constraint_count);
    if (arena.failed) {
        error_no_memory(error);
    } else if (!is_infeasible(&inquiry)) {
        error_set(error, EBOC_NUMERICAL_FAILURE,
                  "the LP solver calls the stage problem infeasible, though its constraints can be "
                  "met%s",
                  remark);
    } else {
        filter(&inquiry, 0, suspects);
        error_set(
            error, EBOC_INFEASIBLE,
            "the stage problem is infeasible%s: these cannot all hold: %s. Every state that "
            "can be reached needs a feasible control; a slack control with a cost gives one%s",
            query->slope ? " at every state" : "", inquiry.conflict.text, remark);
    }
    arena_free(&arena);
    return false;
}

bool explain_failure(const Stage *stage, const Query *query, Workspace *workspace,
                     const Answer *answer, const char *path, Error *error) {
    const Problem *problem = stage->problem;
    const Variable *variables = problem->part->variables;
    Phrase remark = write_problem(problem, &workspace->master.lp, path);
    if (answer->status == STAGE_INFEASIBLE) {
        explain_infeasible(problem, query, remark.text, error);
    } else {
        bool grows = workspace->master.lp.program.values[answer->runaway] > 0;
        error_set(
            error, EBOC_UNBOUNDED,
            "the stage problem is unbounded: the cost falls without end as the control %s %s. "
            "Give it a %s, or check the signs in the cost%s",
            variables[answer->runaway].name, grows ? "grows" : "falls", grows ? "max" : "min",
            remark.text);
    }
    if (!query->slope)
        error_prefix(error, "at %s",
                     variables_describe(variables, query->state, problem->states).text);
    return false;
}
