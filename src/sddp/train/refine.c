#include "sddp/train/refine.h"

#include "sddp/bound/influence.h"
#include "sddp/train/warm_start.h"

/* A solve takes a few times as long after this many refinements. The error is measured at this many
 * points of each node. Over many nodes those measurements' errors average out, so they share at
 * most this many. */
enum { MOST_REFINEMENTS = 8, POINTS_PER_NODE = 128, MOST_POINTS = 1024 };

static bool can_be_refined(const Node *node) {
    return node->partition && !node->problem->scenarios.is_exact;
}

static bool has_own_noise(const PolicyGraph *graph, int node) {
    const Part *own = graph->nodes[node].part;
    for (int n = 0; n < graph->count; n++) {
        const Part *other = graph->nodes[n].part;
        if (n != node && own->noises > 0 && other->noises > 0 &&
            other->noise_indices[0] == own->noise_indices[0])
            return false;
    }
    return true;
}

/* With no tolerance, the scenarios are held to the default one. */
static double allowed_error(const Trainer *trainer) {
    double allowed = policy_graph_allowed_gap(&trainer->graph);
    return trainer->method->tolerance > 0 || trainer->graph.allowed > 0
               ? allowed
               : larger(allowed, METHOD_DEFAULTS.tolerance * fabs(trainer_value(trainer)));
}

/* At this iteration, and then whenever the iterations have grown by this factor. */
enum { FIRST_REFINEMENT = 512, REFINEMENT_SPACING = 4 };

bool refine_is_due(const Trainer *trainer) {
    return trainer->progress.iterations >=
           larger_int(FIRST_REFINEMENT, REFINEMENT_SPACING * trainer->course.refined_at);
}

bool refine_scenarios(Trainer *trainer, bool *changed, Error *error) {
    PolicyGraph *graph = &trainer->graph;
    bool is_wanted = false;
    *changed = false;
    trainer->course.refined_at = trainer->progress.iterations;
    for (int n = 0; n < graph->count; n++)
        is_wanted |= can_be_refined(&graph->nodes[n]);
    if (!is_wanted || !trainer->method->refines_scenarios ||
        trainer->course.refinements >= MOST_REFINEMENTS)
        return true;
    int points =
        smaller_int(POINTS_PER_NODE, larger_int(POINTS_PER_NODE / 4, MOST_POINTS / graph->count));
    if (!trainer_sample_occupancy(trainer, points, error))
        return false;
    for (int n = 0; n < graph->count; n++) {
        Influence influence = {graph, &trainer->sample, n};
        double share = influence_share(&influence), allowed = share * allowed_error(trainer);
        /* Independent errors add in squares. */
        bool is_paired = can_be_refined(&graph->nodes[n]) && graph->nodes[n].partition->is_latin;
        double allowed_pairing =
            is_paired && has_own_noise(graph, n) ? allowed / sqrt(share) : allowed;
        if (can_be_refined(&graph->nodes[n]) && allowed > 0 &&
            !partition_refine(graph->nodes[n].partition, influence_integrand(&influence), allowed,
                              allowed_pairing, error))
            return false;
    }
    for (const Node *node = graph->nodes; node < graph->nodes + graph->count; node++)
        *changed |= node->partition && node->partition->version != node->partition_version;
    trainer->course.refinements += *changed;
    return !*changed ||
           (trainer_load(trainer, graph->forecast, error) && warm_restart(trainer, error));
}
