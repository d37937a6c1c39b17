#include "sddp/train/paper.h"

#include "sddp/train/stopping.h"

/* The stopping rule runs whenever the iterations have grown by one in this many. */
enum { ITERATIONS_PER_CHECK = 8 };

/* Leaves this state as the only trial point. With no tolerance there is nothing to test. */
static bool go_on_to(Trainer *trainer, const Point *next, Error *error) {
    TrainingCourse *course = &trainer->course;
    int iterations = trainer->progress.iterations;
    bool is_due = trainer->method->tolerance > 0 && iterations >= course->next_check;
    if (is_due || trainer_iterations_left(trainer) == 0) {
        course->next_check = iterations + 1 + iterations / ITERATIONS_PER_CHECK;
        course->idle_passes *= course->gap.high <= policy_graph_least_gap(&trainer->graph);
        if (!stopping_rule(trainer, error))
            return false;
    }
    particles_clear(&trainer->trials);
    return trainer_push(trainer, next->node == NO_NODE ? &trainer->graph.current : next, error);
}

bool paper_begin(Trainer *trainer, Error *error) {
    return go_on_to(trainer, &trainer->graph.current, error);
}

bool paper_iterate(Trainer *trainer, Error *error) {
    Point point;
    Answer answer;
    trainer_pop(trainer, &point);
    if (!walker_solve(&trainer->walker, &point, (Goal){.of_allowed = FOR_CUT.of_allowed}, &answer,
                      error))
        return false;
    trainer->progress.iterations++;
    if (isfinite(answer.intercept) && !cuts_add(&trainer->graph.nodes[point.node].cuts,
                                                answer.slope, answer.intercept, point.z, error))
        return false;
    return policy_graph_step(&trainer->graph, &point, &trainer->random, error) &&
           go_on_to(trainer, &point, error);
}
