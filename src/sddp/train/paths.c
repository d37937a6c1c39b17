#include "sddp/train/paths.h"

/* Paths that are within the tolerance together, this many in a row, pass. */
enum { QUIET_PATHS = 8 };

/* A cut serves one outcome, while the step before averages over all. So a state that needs a cut
 * also gets one at another of its outcomes than the path takes. More of them gain nothing. */
static bool push_sibling(Trainer *trainer, const Point *parent, Error *error) {
    const Node *node = &trainer->graph.nodes[parent->node];
    Point sibling;
    point_set(&sibling, parent->node, parent->z, node->problem->size);
    return node->problem->scenarios.count * node->place->edge_count <= 1 ||
           (policy_graph_step(&trainer->graph, &sibling, &trainer->random, error) &&
            trainer_push(trainer, &sibling, error));
}

static const Point *next_start(Trainer *trainer) {
    const PolicyGraph *graph = &trainer->graph;
    return trainer->course.paths++ % 2 && policy_graph_current_share(graph) > 0 ? &graph->current
                                                                                : &graph->initial;
}

/* Early cuts are soon superseded, so a path needs cuts only in proportion to the iterations so far.
 * But it must be able to follow a control through every state, at every node. */
static int quota_of(const Trainer *trainer) {
    enum { ITERATIONS_PER_TRIAL = 4 };
    return larger_int(trainer->graph.count * (trainer->graph.states + 1),
                      trainer->progress.iterations / ITERATIONS_PER_TRIAL);
}

static double whole_value(const Trainer *trainer) {
    return policy_graph_value_scale(&trainer->graph) + fabs(trainer_value(trainer));
}

/* Cuts that are nearly flat in some direction can send a path far off, and further at each step.
 * The first cut out there mends that, so a path ends once its gap is this many whole values. */
static const double RUNAWAY_GAP = 1e3;

/* Each step is the last with the chance that it discounts by, so the residuals' plain sum has the
 * mean of the discounted one. It pushes the start, and the states that need a cut, if there are
 * any. It gives up once the quota is full and the sum has passed `enough`. */
static bool follow_path(Trainer *trainer, double enough, double *sum, Error *error) {
    const PolicyGraph *graph = &trainer->graph;
    const Point *start = next_start(trainer);
    double share = start == &graph->initial ? 1 : policy_graph_current_share(graph);
    double runaway = larger(enough, RUNAWAY_GAP * whole_value(trainer));
    int quota = quota_of(trainer), needed = 0;
    Point point;
    point_place(&point, graph, start->node, start->z);
    for (*sum = 0; point.node != NO_NODE && (needed < quota || *sum <= enough);) {
        Answer answer;
        if (!walker_solve(&trainer->walker, &point, FOR_CUT, &answer, error))
            return false;
        *sum += share * answer.residual;
        bool needs_cut = answer_needs_cut(&trainer->walker, &answer) && needed++ < quota;
        if ((needs_cut || trainer->trials.count == 0) && !trainer_push(trainer, &point, error))
            return false;
        if (*sum > runaway ||
            random_uniform(&trainer->random) > graph->nodes[point.node].problem->discount)
            break;
        if ((needs_cut && !push_sibling(trainer, &point, error)) ||
            !policy_graph_step(graph, &point, &trainer->random, error))
            return false;
    }
    if (needed == 0)
        particles_clear(&trainer->trials);
    return true;
}

/* While the gap is wide, solves need not be finer than this share of it. No gap counts as more than
 * the whole value, or wild controls and coarse solves would feed each other. */
static const double WORKING_SHARE = 0.5;

bool paths_follow(Trainer *trainer, Error *error) {
    TrainingCourse *course = &trainer->course;
    Moments *gaps = &course->path_gaps;
    double allowed = policy_graph_allowed_gap(&trainer->graph);
    course->gap = UNKNOWN_GAP;
    findings_clear(&trainer->findings);
    do {
        double sum, enough = QUIET_PATHS * allowed - gaps->mean * gaps->count;
        if (!follow_path(trainer, enough, &sum, error))
            return false;
        bool is_gaining = trainer->method->training == TRAINING_FAST && course->idle_passes == 0;
        trainer->walker.working_gap =
            is_gaining ? WORKING_SHARE * smaller(sum, whole_value(trainer)) : 0;
        moments_add(gaps, sum);
        if (sum > enough) {
            *gaps = (Moments){0};
            break;
        }
        if (gaps->count >= QUIET_PATHS)
            course->gap = (Estimate){gaps->mean, gaps->mean, gaps->mean};
    } while (trainer->trials.count == 0 && isinf(course->gap.high));
    return true;
}

/* Later states hardly bear on today's control. */
enum { SHARPENING_DEPTH = 6, QUIET_SHORT_PATHS = 32 };

/* Sharpening may take this share of the work that the value took, or if that is more, about a
 * fiftieth of a second's worth. */
static const double SHARPENING_SHARE = 0.2, LEAST_SHARPENING_WORK = 5e7;

static bool follow_short_path(Trainer *trainer, Error *error) {
    const PolicyGraph *graph = &trainer->graph;
    const Point *start = next_start(trainer);
    int needed = 0, depth = 1 + random_below(&trainer->random, SHARPENING_DEPTH);
    Point point;
    point_place(&point, graph, start->node, start->z);
    for (int step = 1; step <= depth && point.node != NO_NODE; step++) {
        Answer answer;
        if (!trainer_push(trainer, &point, error) ||
            !walker_solve(&trainer->walker, &point, FOR_CONTROL, &answer, error))
            return false;
        if (answer_needs_cut(&trainer->walker, &answer))
            needed = step;
        if (step < depth && !policy_graph_step(graph, &point, &trainer->random, error))
            return false;
    }
    trainer->trials.count = needed;
    return true;
}

/* A control on a kink of the cost, or at a limit, stands still however the cuts change. So the
 * controls are compared whenever the cuts for sharpening have doubled, from this many. A smooth one
 * always moves by more than this share of its scale. */
enum { FIRST_COMPARISON = 32 };
static const double STILL_CONTROL = 1e-7;

static bool compare_controls(Trainer *trainer, bool *stand_still, Error *error) {
    const PolicyGraph *graph = &trainer->graph;
    Sharpening *sharpening = &trainer->course.sharpening;
    double position = 0;
    for (int s = 0; s < 2; s++) {
        const Point *start = s == 0 ? &graph->initial : &graph->current;
        const Problem *problem = graph->nodes[start->node].problem;
        Point point;
        Answer answer;
        point_place(&point, graph, start->node, start->z);
        if (!walker_solve(&trainer->walker, &point, FOR_CONTROL, &answer, error))
            return false;
        position += (1 + s) * position_of(problem, point.z, problem->size);
    }
    *stand_still =
        sharpening->compare_at > 0 && fabs(position - sharpening->position) <= STILL_CONTROL;
    sharpening->position = position;
    sharpening->compare_at = larger_int(FIRST_COMPARISON, 2 * sharpening->compare_at);
    return true;
}

/* Half of the iterations stay for the tests that follow. */
bool paths_sharpen(Trainer *trainer, Error *error) {
    Sharpening *sharpening = &trainer->course.sharpening;
    double work = trainer->walker.work, trained = work - trainer->course.work_before;
    int iterations = trainer->progress.iterations;
    if (sharpening->compare_at == 0) {
        sharpening->last_work = work + larger(LEAST_SHARPENING_WORK, SHARPENING_SHARE * trained);
        sharpening->began_at = iterations;
    }
    bool is_over = work > sharpening->last_work || iterations > trainer_iterations_left(trainer);
    if (!is_over && iterations - sharpening->began_at >= sharpening->compare_at &&
        !compare_controls(trainer, &is_over, error))
        return false;
    for (int left = QUIET_SHORT_PATHS; !is_over && left > 0 && trainer->trials.count == 0; left--)
        if (!follow_short_path(trainer, error))
            return false;
    return true;
}
