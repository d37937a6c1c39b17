#include "sddp/decide.h"

static const Node *first_node(const PolicyGraph *graph, int situation) {
    return &graph->nodes[graph->layout->node_of[situation]];
}

/* Without memory for the future, the cuts still give a bound. */
static double value_at(Trainer *trainer, const Point *point) {
    const Node *node = &trainer->graph.nodes[point->node];
    Error ignored;
    double value;
    if (node->place->is_skipped && node->problem &&
        walker_evaluate(&trainer->walker, point, &value, &ignored))
        return value;
    return policy_graph_value(&trainer->graph, point);
}

static bool solve_to_decide(Trainer *trainer, Point *point, Answer *answer, Error *error) {
    const PolicyGraph *graph = &trainer->graph;
    bool is_start = points_are_same(graph, point, &graph->initial) ||
                    points_are_same(graph, point, &graph->current);
    Goal goal = FOR_CONTROL;
    goal.of_allowed *= is_start ? SHARPER : 1;
    goal.of_residual *= is_start ? SHARPER : 1;
    return walker_solve(&trainer->walker, point, goal, answer, error);
}

void decide_values(void *solver, const int *situations, const double *states, int count,
                   double *values) {
    const Sddp *sddp = solver;
    fill(values, 0, (size_t)count);
    for (Trainer *trainer = sddp->trainers; trainer < sddp->trainers + sddp->count; trainer++)
        for (int j = 0; j < count; j++) {
            Point point;
            point_gather(&point, &trainer->graph, situations[j],
                         states + row_at(j, sddp->setup.model->states));
            values[j] += value_at(trainer, &point);
        }
}

/* Those of T V̲, which is a step nearer to the truth than the cuts. */
bool decide_slopes(void *solver, int situation, const double *state, double *slopes, Error *error) {
    Sddp *sddp = solver;
    for (Trainer *trainer = sddp->trainers; trainer < sddp->trainers + sddp->count; trainer++) {
        const Part *part = first_node(&trainer->graph, situation)->part;
        Point point;
        Answer answer;
        point_gather(&point, &trainer->graph, situation, state);
        if (!solve_to_decide(trainer, &point, &answer, error))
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

bool pass_noise(const PolicyGraph *graph, int situation, const double *z, const double *noise,
                Point *point, Error *error) {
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

static bool add_residual(Trainer *trainer, const Point *point, double *loss, Error *error) {
    double action_value;
    if (!walker_evaluate(&trainer->walker, point, &action_value, error))
        return false;
    *loss += action_value - value_at(trainer, point);
    return true;
}

bool decide_step_loss(void *solver, int situation, const double *z, const double *noise,
                      double *loss, Error *error) {
    const Sddp *sddp = solver;
    *loss = 0;
    for (Trainer *trainer = sddp->trainers; trainer < sddp->trainers + sddp->count; trainer++) {
        const Node *node = first_node(&trainer->graph, situation);
        Point point;
        point.node = trainer->graph.layout->node_of[situation];
        part_gather(node->part, z, node->problem->size, point.z);
        if (!add_residual(trainer, &point, loss, error))
            return false;
        if (!node->part->whole)
            continue;
        if (!pass_noise(&trainer->graph, situation, z, noise, &point, error))
            return false;
        node = &trainer->graph.nodes[point.node];
        for (int i = node->part->states; i < node->problem->size; i++)
            point.z[i] = z[node->part->indices[i]];
        if (!add_residual(trainer, &point, loss, error))
            return false;
    }
    return true;
}

/* Solves at the point, and writes its decisions into z. */
static bool choose(Trainer *trainer, Point *point, double *z, Progress *progress, Error *error) {
    const Part *part = trainer->graph.nodes[point->node].part;
    Answer answer;
    if (!solve_to_decide(trainer, point, &answer, error))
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
