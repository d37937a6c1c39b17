#include "sddp/train/train.h"

#include "sddp/train/lift.h"
#include "sddp/train/paper.h"
#include "sddp/train/stopping.h"

bool train_begin(Trainer *trainer, Error *error) {
    bool has_horizon = trainer->graph.setup->model->calendar.horizon > 0;
    trainer->course = (TrainingCourse){.gap = UNKNOWN_GAP,
                                       .work_before = trainer->walker.work,
                                       .pace = pace_start(trainer_reading(trainer), has_horizon)};
    particles_clear(&trainer->trials);
    return trainer->method->training == TRAINING_PAPER ? paper_begin(trainer, error)
                                                       : stopping_rule(trainer, error);
}

static bool cut_at(Trainer *trainer, Point *point, Error *error) {
    Answer answer;
    if (!walker_solve(&trainer->walker, point, FOR_CUT, &answer, error))
        return false;
    trainer->progress.iterations++;
    if (!answer_gains(&trainer->walker, &answer))
        return true;
    trainer->course.idle_passes = 0;
    return cuts_add(&trainer->graph.nodes[point->node].cuts, answer.slope, answer.intercept,
                    point->z, error);
}

/* New slopes are of no use until they are lifted. And where passes have found nothing for this many
 * in a row, a lift is all that is left to try. */
enum { IDLE_PASSES_PER_LIFT = 4 };

static bool lift_is_due(const Trainer *trainer) {
    const TrainingCourse *course = &trainer->course;
    return trainer->findings.slopes.count > 0 ||
           (course->idle_passes + 1) % IDLE_PASSES_PER_LIFT == 0 ||
           pace_calls_for_lift(&course->pace, trainer_reading(trainer),
                               policy_graph_cut_count(&trainer->graph),
                               trainer->progress.iterations);
}

static bool lift(Trainer *trainer, Error *error) {
    PolicyGraph *graph = &trainer->graph;
    Reading before = trainer_reading(trainer);
    if (!lift_valid_cuts(graph, &trainer->walker, &trainer->findings.slopes, error))
        return false;
    particles_clear(&trainer->findings.slopes);
    pace_note_lift(&trainer->course.pace, before, trainer_reading(trainer),
                   policy_graph_cut_count(graph));
    if (trainer_value(trainer) - before.value >
        FOR_CUT.of_allowed * policy_graph_allowed_gap(graph))
        trainer->course.idle_passes = 0;
    return true;
}

/* Selecting costs the square of the cuts, so without a lift it waits until they have grown by this
 * factor. */
static const double GROWTH_PER_SELECTION = 1.5;

/* With several states it can lower V̲, which must not happen between the last tests. */
static bool select_cuts(Trainer *trainer, Error *error) {
    PolicyGraph *graph = &trainer->graph;
    for (int n = 0; n < graph->count; n++)
        if ((graph->nodes[n].part->states == 1 || trainer->course.test < TEST_PROOF) &&
            !cuts_select(&graph->nodes[n].cuts, error))
            return false;
    trainer->course.selected = policy_graph_cut_count(graph);
    return true;
}

bool train(Trainer *trainer, int most, Error *error) {
    if (trainer->method->training == TRAINING_PAPER)
        return paper_iterate(trainer, error);

    /* Backward: cut at the trial points, the last first. */
    for (Point trial; trainer->trials.count > 0 && trainer_iterations_left(trainer) > 0; most--) {
        if (most == 0)
            return true;
        trainer_pop(trainer, &trial);
        if (!cut_at(trainer, &trial, error))
            return false;
    }

    /* Raise the cuts as far as they can go, and only then drop those that serve no state: an old
     * cut lies low, but its slope may still be good. */
    bool lifts = lift_is_due(trainer);
    if (lifts && !lift(trainer, error))
        return false;
    bool has_grown =
        policy_graph_cut_count(&trainer->graph) >= GROWTH_PER_SELECTION * trainer->course.selected;
    if ((lifts || has_grown) && !select_cuts(trainer, error))
        return false;

    /* Forward: test the policy. A test that fails leaves new trial points. */
    return stopping_rule(trainer, error);
}
