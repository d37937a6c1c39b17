#include "sddp/bound/haven.h"

#include <math.h>

enum { MOST_WIDENINGS = 5 };

/* Solves at one end, raises the gap to that end's, and widens `reached` to its next states. */
static bool try_end(Trainer *trainer, int cut, double end, Haven *reached, Error *error) {
    const Problem *problem = trainer->problem;
    StageAnswer answer;
    if (!trainer_solve(trainer, &end, EFFORT_LEARN, &answer, NULL, error))
        return false;
    double residual = answer.upper - cuts_height(&trainer->cuts, cut, &end);
    reached->gap = larger(reached->gap, residual / (1 - problem->discount));
    const double *next = sampled_evaluate(&problem->dynamics[0], answer.z);
    for (int j = 0; j < problem->scenarios.count; j++)
        reached->states = (Interval){smaller(reached->states.low, next[j]),
                                     larger(reached->states.high, next[j])};
    return true;
}

/* Widens an interval around the seed until it holds its own next states, or its gap is too big. */
static bool grow_from(Trainer *trainer, double seed, Error *error) {
    int cut = cuts_highest(&trainer->cuts, &seed);
    double rounding = 1e-9 * trainer->problem->scales[0], most_gap = trainer_budget(trainer) / 4;
    Interval domain = part_variable(trainer->part, 0)->bounds, tried = {INFINITY, -INFINITY};
    Haven reached = {{seed, seed}, 0};
    for (int widening = 0; widening <= MOST_WIDENINGS && reached.gap <= most_gap; widening++) {
        Interval wanted = reached.states;
        bool low_moved = wanted.low < tried.low - rounding;
        bool high_moved = wanted.high > tried.high + rounding;
        if (!low_moved && !high_moved) {
            trainer->haven = reached;
            break;
        }
        if (wanted.low < domain.low - rounding || wanted.high > domain.high + rounding)
            break;
        if ((low_moved && !try_end(trainer, cut, wanted.low, &reached, error)) ||
            (high_moved && wanted.high > wanted.low &&
             !try_end(trainer, cut, wanted.high, &reached, error)))
            return false;
        tried = wanted;
    }
    return true;
}

/* The initial state may be one that the policy leaves for good; then a later one can serve. */
bool haven_find(Trainer *trainer, Error *error) {
    trainer->haven = (Haven){.states = {INFINITY, -INFINITY}};
    if (trainer->part->states > 1)
        return true;
    if (!grow_from(trainer, trainer->initial[0], error))
        return false;
    const Doubles *visited = &trainer->visited;
    if (haven_holds(&trainer->haven, trainer->initial) || visited->count == 0)
        return true;
    size_t latest = (trainer->oldest_visit + visited->count - 1) % visited->count;
    return grow_from(trainer, visited->items[latest], error);
}

double haven_rest(const Haven *haven, const Horizon *horizon, int step) {
    return pow(horizon->discount, smaller_int(step, horizon->head)) * haven->gap;
}
