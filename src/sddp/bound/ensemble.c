#include "sddp/bound/ensemble.h"

#include <stdlib.h>

#include "base/tuning.h"
#include "sddp/bellman/weights.h"

/* A particle with many outcomes keeps one from each of these ranges of the standard score. */
static const double SCORE_WALLS[] = {-7,  -4.5, -3.2, -2.3, -1.6, -1,  -0.5, 0,
                                     0.5, 1,    1.6,  2.3,  3.2,  4.5, 7};
enum { RANGES = COUNT_OF(SCORE_WALLS) + 1 };

typedef struct {
    const Ensemble *ensemble;
    const PolicyGraph *graph;
    Random *random;
    bool by_value;
    double direction[MAX_DIMENSION];
    Particles parents, children;
    Doubles scratch;
    int32_t *ranges; /* of each scenario */
    int range_capacity;
    EnsembleSums sums;
} Run;

static double position_along(const Run *run, const Point *point) {
    const Problem *problem = run->graph->nodes[point->node].problem;
    double position = 0;
    for (int i = 0; i < problem->states; i++)
        position += run->direction[i] * point->z[i] / problem->scales[i];
    return position;
}

static bool add_child(Run *run, const Point *child, double weight, double value, Error *error) {
    Particle particle = {child->node, weight, value, .position = position_along(run, child)};
    return weight == 0 || particles_add(&run->children, particle, child->z,
                                        run->graph->nodes[child->node].problem->states, error);
}

static bool add_start(Run *run, const Point *start, double weight, Error *error) {
    return add_child(run, start, weight, policy_graph_value(run->graph, start), error);
}

static bool forgive_dead_end(Run *run, double weight, const Error *error) {
    if (!run->ensemble->laws || !error_is_dead_end(error))
        return false;
    run->sums.dead_end_weight += weight;
    run->sums.dead_end = *error;
    return true;
}

/* A solved point, and its outcomes. */
typedef struct {
    const Point *point;
    const Stage *stage;
    const Future *future;
} Parent;

static bool add_outcome(Run *run, const Parent *parent, int edge, int scenario, double weight,
                        Error *error) {
    const Future *future = parent->future;
    Point child;
    child.node = run->graph->nodes[parent->point->node].place->edges[edge].node;
    if (!future_next_state(future, parent->stage->problem, parent->point->z, scenario, child.z,
                           error))
        return forgive_dead_end(run, weight, error);
    return add_child(run, &child, weight, future_row(future, future->values, edge)[scenario],
                     error);
}

/* Adds factor times the standard scores of the values, which it uses up. */
static void add_scores(double *restrict values, const Problem *problem, double factor,
                       double *restrict scores, double *restrict scratch) {
    int count = problem->scenarios.count;
    double mean = weights_mean(problem, values);
    for (int j = 0; j < count; j++) {
        values[j] -= mean;
        scratch[j] = values[j] * values[j];
    }
    double variance = weights_mean(problem, scratch);
    add_scaled(scores, variance > 0 ? factor / sqrt(variance) : 0, values, count);
}

/* Where V̲ is flat, the position tells outcomes apart. It gets this weight beside the value. */
static const double POSITION_BESIDE_VALUE = 0.3;

/* Finds each scenario's range. */
static bool rank_outcomes(Run *run, const Parent *parent, Error *error) {
    const Future *future = parent->future;
    const Problem *problem = parent->stage->problem;
    int count = problem->scenarios.count;
    int32_t *ranges =
        array_reserve(run->ranges, &run->range_capacity, count, sizeof *ranges, error);
    run->ranges = ranges ? ranges : run->ranges;
    if (!ranges || !doubles_reserve(&run->scratch, row_at(3, count), error))
        return false;
    double *scores = run->scratch.items, *values = scores + count, *scratch = values + count;
    fill(scores, 0, row_at(2, count));
    for (int i = 0; i < problem->next_states; i++)
        add_scaled(values, run->direction[i] / problem->next_scales[i],
                   future_row(future, future->next, i), count);
    add_scores(values, problem, run->by_value ? POSITION_BESIDE_VALUE : 1, scores, scratch);
    if (run->by_value) {
        fill(values, 0, (size_t)count);
        for (int m = 0; m < parent->stage->successor_count; m++)
            add_scaled(values, parent->stage->successors[m].probability,
                       future_row(future, future->values, m), count);
        add_scores(values, problem, 1, scores, scratch);
    }
    count_below_each(SCORE_WALLS, RANGES - 1, scores, count, ranges);
    return true;
}

/* Chooses one scenario from each range, by its weight, and gives it the weight of all there. */
static void choose_outcomes(const int32_t *ranges, const Problem *problem, Random *random,
                            int *chosen, double *weights) {
    const double *own = weights_of(problem);
    double left[RANGES];
    fill(weights, 0, RANGES);
    for (int j = 0; j < problem->scenarios.count; j++)
        weights[ranges[j]] += own[j];
    for (int r = 0; r < RANGES; r++)
        left[r] = weights[r] > 0 ? weights[r] * random_uniform(random) : 0;
    for (int j = 0; j < problem->scenarios.count; j++) {
        if (left[ranges[j]] > 0) {
            chosen[ranges[j]] = j;
            left[ranges[j]] -= own[j];
        }
    }
}

static bool branch(Run *run, const Parent *parent, double weight, Error *error) {
    const Problem *problem = parent->stage->problem;
    const GraphNode *place = run->graph->nodes[parent->point->node].place;
    int count = smaller_int(problem->scenarios.count, RANGES), chosen[RANGES];
    double weights[RANGES];
    for (int j = 0; j < count; j++) {
        chosen[j] = j;
        weights[j] = weights_of(problem)[j];
    }
    if (problem->scenarios.count > RANGES) {
        if (!rank_outcomes(run, parent, error))
            return false;
        choose_outcomes(run->ranges, problem, run->random, chosen, weights);
    }
    for (int e = 0; e < place->edge_count; e++)
        for (int r = 0; r < count; r++)
            if (weights[r] > 0 &&
                !add_outcome(run, parent, e, chosen[r],
                             weight * problem->discount * place->edges[e].probability * weights[r],
                             error))
                return false;
    return true;
}

/* The last step stands for all that would follow it. */
static bool advance(Run *run, int i, bool is_last, Error *error) {
    const Ensemble *ensemble = run->ensemble;
    const Particle *particle = &run->parents.items[i];
    const Node *node = &run->graph->nodes[particle->node];
    double weight = particle->weight * (is_last ? node->place->remaining_weight : 1);
    Point point;
    Answer answer;
    Goal goal = FOR_CONTROL;
    goal.is_tentative = ensemble->laws != NULL;
    point_set(&point, particle->node, particles_numbers(&run->parents, i), node->problem->states);
    if (!walker_solve(ensemble->walker, &point, goal, &answer, error))
        return forgive_dead_end(run, particle->weight, error);
    run->sums.residuals += weight * answer.residual;
    if (ensemble->findings &&
        !findings_note(ensemble->findings, run->graph, &point, ensemble->findings_share * weight,
                       answer_needs_cut(ensemble->walker, &answer) ? answer.residual : 0, error))
        return false;
    Outcomes *law = ensemble->laws ? &ensemble->laws[point.node] : NULL;
    const Stage *stage = law ? &law->stage : &node->stage;
    Workspace *workspace = law ? &law->workspace : answer.workspace;
    double value = answer.upper,
           allowed = goal.of_allowed * policy_graph_allowed_residual(run->graph);
    if (!bellman_evaluate(stage, point.z, allowed, workspace, law ? &value : NULL, error))
        return false;
    run->sums.scenario_error += weight * (value - answer.upper);
    return is_last || branch(run, &(Parent){&point, stage, &workspace->future}, weight, error);
}

/* A replicate takes about this many solves, or if it is brief, this many, in at most as many steps.
 * Fewer particles than the least cannot hold both tails, and more than the most gain little. */
enum { SOLVES = 1024, BRIEF_SOLVES = 256, LEAST_PARTICLES = 4, MOST_PARTICLES = 32 };

/* Only the first replicates go to NEGLECTED_WEIGHT, and keep this share of their particles. The
 * others go on by roulette from where this weight is left. */
enum { LONG_REPLICATES = 2 };
static const double LONG_WIDTH = 0.2, ROULETTE_WEIGHT = 1e-2;

/* A smaller discount would end a replicate before a costly run of scenarios has had time to show.
 */
static const double LEAST_PLANNED_DISCOUNT = 0.7;

/* The particles dwindle with the root of the discount. Past the head, they go on by roulette. */
typedef struct {
    double discount, dwindling, width, least_width, rarest;
    int head, most_steps;
} Plan;

/* A value far below the typical one can rest on events that are that much rarer, or later, and
 * takes more particles. */
static Plan plan_of(const Ensemble *ensemble, int replicate) {
    const PolicyGraph *graph = ensemble->walker->graph;
    double smallness =
        fabs(policy_graph_value(graph, &graph->initial)) / policy_graph_value_scale(graph);
    smallness = ensemble->is_brief ? 1 : clamp(smallness, (Interval){LEAST_TOLERANCE, 1});
    double solves = ensemble->is_brief ? BRIEF_SOLVES : SOLVES;
    bool is_long = replicate < LONG_REPLICATES && !ensemble->is_brief;
    Plan plan = {.discount = larger(graph->layout->discount, LEAST_PLANNED_DISCOUNT),
                 .rarest = RAREST_SHARE * smallness,
                 .most_steps = ensemble->is_brief ? BRIEF_SOLVES : INT32_MAX};
    plan.width =
        clamp(solves * (1 - plan.discount) / 2, (Interval){LEAST_PARTICLES, MOST_PARTICLES});
    int horizon = graph->setup->model->calendar.horizon;
    if (horizon > 0) /* a short one can afford most of its tree */
        plan.width = larger(plan.width, solves / horizon / 2);
    double depth = log(plan.rarest) / log(RAREST_SHARE);
    plan.width *= depth * depth;
    plan.dwindling = pow(plan.discount, 0.5 / depth);
    plan.least_width = is_long ? larger(1, LONG_WIDTH * plan.width) : 1;
    plan.head = (int)ceil(log(is_long ? NEGLECTED_WEIGHT * smallness : ROULETTE_WEIGHT) /
                          log(plan.discount));
    return plan;
}

static bool run_steps(Run *run, Plan plan, Error *error) {
    double discount = plan.discount;
    for (int step = 0; run->children.count > 0; step++) {
        particles_thin(&run->children, (int)round(larger(plan.least_width, plan.width)),
                       run->by_value, plan.rarest, run->random);
        Particles next = run->children;
        run->children = run->parents;
        run->parents = next;
        particles_clear(&run->children);
        for (int i = 0; i < run->parents.count; i++)
            if (!advance(run, i, step + 1 == plan.most_steps, error))
                return false;
        plan.width *= plan.dwindling;
        if (step >= plan.head && random_uniform(run->random) > discount)
            break;
        for (int i = 0; step >= plan.head && i < run->children.count; i++)
            run->children.items[i].weight /= discount;
    }
    return true;
}

bool ensemble_run(const Ensemble *ensemble, int replicate, Random *random, EnsembleSums *sums,
                  Error *error) {
    const PolicyGraph *graph = ensemble->walker->graph;
    Run run = {ensemble, graph, random, .by_value = replicate % 2 == 0};
    for (int i = 0; i < graph->states; i++)
        run.direction[i] = 2 * random_uniform(random) - 1;
    double share = ensemble->current_share;
    bool ok = add_start(&run, &graph->initial, share > 0 ? 0.5 : 1, error) &&
              add_start(&run, &graph->current, share / 2, error) &&
              run_steps(&run, plan_of(ensemble, replicate), error);
    *sums = run.sums;
    particles_free(&run.parents);
    particles_free(&run.children);
    free(run.scratch.items);
    free(run.ranges);
    return ok;
}
