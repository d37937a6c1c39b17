#include "sddp/train/stopping.h"

#include "base/tuning.h"
#include "sddp/train/forward.h"

static bool starts_differ(const PolicyGraph *graph) {
    for (int i = 0; i < graph->states; i++)
        if (graph->current.z[i] != graph->initial.z[i])
            return true;
    return graph->current.node != graph->initial.node;
}

/* The short paths seldom go far, so they can all miss a cost that comes late, as when a stock
 * drains. One path from each start therefore runs until the discount leaves nothing. */
static bool confirm_at_length(Trainer *trainer, Error *error) {
    const PolicyGraph *graph = &trainer->graph;
    int steps = horizon_truncated(graph->discount);
    Horizon whole = {graph->discount, steps, steps + 1};
    double allowance = REFUTING_BUDGETS * policy_graph_budget(graph), sum;
    if (!forward_path(trainer, &graph->initial, whole, allowance, &sum, error))
        return false;
    if (sum <= allowance && starts_differ(graph) &&
        !forward_path(trainer, &graph->current, whole, allowance, &sum, error))
        return false;
    trainer->progress.converged = sum <= allowance;
    return true;
}

bool stopping_rule(Trainer *trainer, Error *error) {
    const PolicyGraph *graph = &trainer->graph;
    Progress *progress = &trainer->progress;
    progress->converged = graph->tolerance > 0 && trainer->gap.high <= policy_graph_budget(graph);
    if (progress->converged && !forward_gap_is_proved(trainer) &&
        !confirm_at_length(trainer, error))
        return false;
    progress->finished = progress->converged || trainer_iterations_left(trainer) == 0;
    return true;
}
