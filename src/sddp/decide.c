#include "sddp/decide.h"

static const Node *first_node(const PolicyGraph *graph, int situation) {
    return &graph->nodes[graph->layout->node_of[situation]];
}

static double action_value(const Node *node, const double *z) {
    return problem_expected_cost(node->problem, z) +
           node->problem->discount * future_value(&node->stage->future, z);
}

/* Without memory for the tables of the future, the cuts still give a bound. */
static double value_at(const Node *node, const double *x) {
    Error ignored;
    bool takes_future = node->place->is_skipped && node->stage &&
                        future_follow_cuts(&node->stage->future, &ignored);
    return takes_future ? action_value(node, x) : cuts_value(&node->cuts, x);
}

void decide_values(void *solver, const int *situations, const double *states, int count,
                   double *values) {
    const Sddp *sddp = solver;
    fill(values, 0, (size_t)count);
    for (const Trainer *trainer = sddp->trainers; trainer < sddp->trainers + sddp->count; trainer++)
        for (int j = 0; j < count; j++) {
            const Node *node = first_node(&trainer->graph, situations[j]);
            double x[MAX_DIMENSION];
            part_gather(node->part, states + row_at(j, sddp->setup.model->states),
                        node->part->states, x);
            values[j] += value_at(node, x);
        }
}

/* Those of T V̲, which is a step nearer to the truth than the cuts. */
bool decide_slopes(void *solver, int situation, const double *state, double *slopes, Error *error) {
    Sddp *sddp = solver;
    for (Trainer *trainer = sddp->trainers; trainer < sddp->trainers + sddp->count; trainer++) {
        const Part *part = first_node(&trainer->graph, situation)->part;
        Point point;
        StageAnswer answer;
        point_gather(&point, &trainer->graph, situation, state);
        if (!policy_graph_solve(&trainer->graph, &point, SOLVE_FOR_DECISION, &answer, error))
            return false;
        for (int i = 0; i < part->states; i++)
            slopes[part->indices[i]] = answer.slope[i] + 0.0; /* never −0 */
    }
    return true;
}

static bool is_taken(const Edge *edge, const NoiseShape *shapes, const double *noise) {
    for (const Condition *given = edge->conditions;
         given < edge->conditions + edge->condition_count; given++) {
        const NoiseShape *shape = &shapes[given->noise];
        for (int c = 0; c < shape->dimension; c++)
            if (noise[given->noise + c] !=
                shape->outcomes[row_at(given->outcome, shape->dimension) + c])
                return false;
    }
    return true;
}

/* The state after the noise, and its node. */
static bool pass_noise(const PolicyGraph *graph, int situation, const double *z,
                       const double *noise, Point *point, Error *error) {
    const Node *before = first_node(graph, situation);
    const NoiseShape *shapes = graph->setup->model->shapes;
    const Edge *edge = before->place->edges, *end = edge + before->place->edge_count;
    while (edge < end && !is_taken(edge, shapes, noise))
        edge++;
    if (edge == end)
        return FAIL(error, EBOC_BAD_INPUT,
                    "%s multiplies the recourse, so it must take one of its listed values",
                    shapes[before->place->edges->conditions->noise].name);
    point->node = edge->node;
    part_gather(before->part, z, before->problem->size, point->z);
    return part_step(before->part, before->problem->next_scales, point->z, noise, error);
}

static bool add_residual(const Node *node, const double *z, double *loss, Error *error) {
    if (!future_follow_cuts(&node->stage->future, error))
        return false;
    *loss += action_value(node, z) - value_at(node, z);
    return true;
}

bool decide_step_loss(void *solver, int situation, const double *z, const double *noise,
                      double *loss, Error *error) {
    const Sddp *sddp = solver;
    *loss = 0;
    for (const Trainer *trainer = sddp->trainers; trainer < sddp->trainers + sddp->count;
         trainer++) {
        const Node *node = first_node(&trainer->graph, situation);
        Point point;
        part_gather(node->part, z, node->problem->size, point.z);
        if (!add_residual(node, point.z, loss, error))
            return false;
        if (!node->part->whole)
            continue;
        if (!pass_noise(&trainer->graph, situation, z, noise, &point, error))
            return false;
        node = &trainer->graph.nodes[point.node];
        for (int i = node->part->states; i < node->problem->size; i++)
            point.z[i] = z[node->part->indices[i]];
        if (!add_residual(node, point.z, loss, error))
            return false;
    }
    return true;
}

/* Solves at the point, and writes its decisions into z. */
static bool choose(Trainer *trainer, Point *point, double *z, Progress *progress, Error *error) {
    const Part *part = trainer->graph.nodes[point->node].part;
    StageAnswer answer;
    if (!policy_graph_solve(&trainer->graph, point, SOLVE_FOR_DECISION, &answer, error))
        return false;
    if (answer.is_cut_short) {
        trainer->progress.was_cut_short = progress->was_cut_short = true;
        trainer->progress.converged = progress->converged = false;
    }
    for (int i = part->states; i < part->states + part->controls; i++)
        z[part->indices[i]] = point->z[i] + 0.0; /* never −0 */
    return true;
}

bool decide_act(void *solver, int situation, double *z, Progress *progress, Error *error) {
    Sddp *sddp = solver;
    for (Trainer *trainer = sddp->trainers; trainer < sddp->trainers + sddp->count; trainer++) {
        Point point;
        point_gather(&point, &trainer->graph, situation, z);
        if (trainer->graph.nodes[point.node].part->controls > 0 &&
            !choose(trainer, &point, z, progress, error))
            return false;
    }
    return true;
}

bool decide_react(void *solver, int situation, double *z, const double *noise, Progress *progress,
                  Error *error) {
    Sddp *sddp = solver;
    for (Trainer *trainer = sddp->trainers; trainer < sddp->trainers + sddp->count; trainer++) {
        Point point;
        if (first_node(&trainer->graph, situation)->part->whole &&
            !(pass_noise(&trainer->graph, situation, z, noise, &point, error) &&
              choose(trainer, &point, z, progress, error)))
            return false;
    }
    return true;
}

bool decide_step(void *solver, int situation, double *z, const double *noise, Error *error) {
    const Sddp *sddp = solver;
    for (const Trainer *trainer = sddp->trainers; trainer < sddp->trainers + sddp->count;
         trainer++) {
        const Node *node = first_node(&trainer->graph, situation);
        const Part *whole = node->part->whole ? node->part->whole : node->part;
        double own[MAX_VARIABLES];
        part_gather(whole, z, whole->states + whole->controls, own);
        if (!part_step(whole, node->problem->scales, own, noise, error))
            return false;
        for (int i = 0; i < whole->states; i++)
            z[whole->indices[i]] = own[i];
    }
    return true;
}
