#include "sddp/train/stopping.h"

#include "sddp/bound/ensemble.h"
#include "sddp/train/paths.h"
#include "sddp/train/refine.h"

/* A pass cuts at the certificate's candidates that hold this share of the gap, since the many
 * others would each gain little. It takes all of an ensemble's: a rare state stands for many that
 * no ensemble has met. */
static const double CERTIFICATE_SHARE = 0.85;

static bool take_candidates(Trainer *trainer, double share, Error *error) {
    particles_keep_heaviest(&trainer->findings.candidates, share);
    return particles_copy(&trainer->trials, &trainer->findings.candidates, error);
}

static bool is_within(const Trainer *trainer, double tolerances) {
    return trainer->method->tolerance > 0 &&
           trainer->course.gap.high <= tolerances * policy_graph_allowed_gap(&trainer->graph);
}

/* The certificate's last round stands while no cut has changed. */
static bool run_certificate(Trainer *trainer, Error *error) {
    Certificate *certificate = &trainer->certificate;
    TrainingCourse *course = &trainer->course;
    bool stands = trainer_has_proof(trainer) && course->certified_at > trainer->progress.iterations;
    if (!stands && !(certificate_round(certificate, &trainer->walker, &trainer->findings, error) &&
                     take_candidates(trainer, CERTIFICATE_SHARE, error)))
        return false;
    course->certified_at = trainer->progress.iterations + 1;
    course->gap = (Estimate){certificate->gap, smaller(0, certificate->gap), certificate->gap};
    return true;
}

/* They give up on the gap once that is sure to pass this many tolerances. */
static bool run_ensembles(Trainer *trainer, double tolerances, Error *error) {
    Ensemble ensemble = {.walker = &trainer->walker,
                         .current_share = policy_graph_current_share(&trainer->graph),
                         .is_brief = trainer_has_proof(trainer),
                         .findings = &trainer->findings,
                         .findings_share = 1.0 / ENSEMBLE_REPLICATES};
    double gaps[ENSEMBLE_REPLICATES];
    double left = ENSEMBLE_REPLICATES * tolerances * policy_graph_allowed_gap(&trainer->graph);
    int count = 0;
    findings_clear(&trainer->findings);
    for (; count < ENSEMBLE_REPLICATES && (left >= 0 || trainer_iterations_left(trainer) == 0);
         count++) {
        EnsembleSums sums;
        if (!ensemble_run(&ensemble, count, &trainer->random, &sums, error))
            return false;
        left -= gaps[count] = sums.residuals;
    }
    trainer->course.gap = count == ENSEMBLE_REPLICATES ? skewed_estimate(gaps, count) : UNKNOWN_GAP;
    if (!take_candidates(trainer, 1, error))
        return false;
    if (count < ENSEMBLE_REPLICATES) /* their weights are those of a whole set */
        findings_clear(&trainer->findings);
    return true;
}

/* ---- The tests ---- */

/* Whether the value is near enough for the others to be worth their work. With one state, the
 * certificate is the cheapest way to tell. */
static bool test_value(Trainer *trainer, bool *passes, Error *error) {
    bool is_scalar = trainer->graph.states == 1 && trainer_may_certify(trainer);
    bool is_pointless = trainer->method->tolerance == 0 && trainer_iterations_left(trainer) == 0;
    bool ok = is_pointless ||
              (is_scalar ? run_certificate(trainer, error) : paths_follow(trainer, error));
    *passes = is_within(trainer, 1);
    return ok;
}

/* Near the optimum the value is flat in the control, so a value within the tolerance does not yet
 * fix the controls at the starts. A gap that is the same at every state does not bear on them. */
static bool test_control(Trainer *trainer, bool *passes, Error *error) {
    const Method *method = trainer->method;
    bool is_wanted = method->training == TRAINING_FAST && method_gives_bound(method) &&
                     !method->skips_sharpening && trainer->graph.allowed == 0;
    bool is_even =
        trainer_has_proof(trainer) &&
        trainer->certificate.unevenness <= SHARPER * policy_graph_allowed_gap(&trainer->graph);
    bool ok = !is_wanted || is_even || paths_sharpen(trainer, error);
    *passes = trainer->trials.count == 0;
    return ok;
}

/* A proof, if there can be one. A round that leaves the hull open tries to close it next. */
static bool test_proof(Trainer *trainer, bool *passes, Error *error) {
    *passes = trainer->method->skips_tests || !trainer_may_certify(trainer);
    while (!*passes) {
        if (!run_certificate(trainer, error))
            return false;
        *passes = trainer_has_proof(trainer) || !trainer_may_certify(trainer);
        if (!is_within(trainer, 1))
            break;
    }
    return true;
}

/* What plain paths miss, and what the policy does between a mesh's points. With one state a proof
 * covers that too: between two kinks, the residual is convex. */
static bool test_rare_paths(Trainer *trainer, bool *passes, Error *error) {
    *passes =
        trainer->method->skips_tests || (trainer->graph.states == 1 && trainer_has_proof(trainer));
    bool ok = *passes || run_ensembles(trainer, 1, error);
    *passes |= is_within(trainer, 1);
    return ok;
}

/* A noisy test that is repeated until it passes may do so by luck. Without a proof, fresh ensembles
 * must therefore not refute it. If they do, it has to pass again. */
static bool test_again(Trainer *trainer, bool *passes, Error *error) {
    const PolicyGraph *graph = &trainer->graph;
    TrainingCourse *course = &trainer->course;
    *passes = trainer->method->skips_tests || trainer_has_proof(trainer);
    if (*passes)
        return true;
    if (!run_ensembles(trainer, REFUTING_TOLERANCES, error))
        return false;
    *passes = is_within(trainer, REFUTING_TOLERANCES) &&
              course->gap.low <= policy_graph_allowed_gap(graph);
    course->is_confirmed = *passes && policy_graph_current_share(graph) == 0;
    course->test = *passes ? TEST_AGAIN : TEST_RARE_PATHS;
    return true;
}

static const struct {
    bool (*run)(Trainer *trainer, bool *passes, Error *error);
    bool is_optional;     /* it is waived when training can do no more for it */
    bool tries_scenarios; /* once it has passed, the scenarios' error is measured */
} TESTS[] = {[TEST_VALUE] = {test_value, .tries_scenarios = true},
             [TEST_CONTROL] = {test_control, .is_optional = true},
             [TEST_PROOF] = {test_proof, .is_optional = true},
             [TEST_RARE_PATHS] = {test_rare_paths, .tries_scenarios = true},
             [TEST_AGAIN] = {.run = test_again}};

/* ---- The rule ---- */

static void start_test(Trainer *trainer, int test) {
    TrainingCourse *course = &trainer->course;
    course->test = test;
    course->idle_passes = 0;
    course->path_gaps = (Moments){0};
    course->sharpening = (Sharpening){0};
    course->pace.mark = trainer_reading(trainer);
    walker_aim(&trainer->walker, test == TEST_CONTROL);
}

static bool finish(Trainer *trainer, bool has_passed) {
    const PolicyGraph *graph = &trainer->graph;
    const Method *method = trainer->method;
    /* A gap may round to 0, which proves nothing finer than the bounds themselves are. */
    bool is_resolved =
        graph->allowed > 0 || method->tolerance >= LEAST_TOLERANCE || trainer_value(trainer) == 0;
    walker_aim(&trainer->walker, false);
    trainer->progress.finished = true;
    trainer->progress.converged = has_passed && is_resolved;
    trainer->progress.is_unresolved =
        !trainer->progress.converged && method->tolerance > 0 &&
        (has_passed || trainer->course.gap.high <= policy_graph_least_gap(graph));
    return true;
}

/* Training gives up after this many passes in a row that gain nothing. With no tolerance, it must
 * use up its iterations all the same. */
enum { MOST_IDLE_PASSES = 16 };

static bool is_spent(Trainer *trainer) {
    return trainer_iterations_left(trainer) == 0 ||
           (trainer->course.idle_passes++ > MOST_IDLE_PASSES && trainer->method->tolerance > 0);
}

bool stopping_rule(Trainer *trainer, Error *error) {
    TrainingCourse *course = &trainer->course;
    while (course->test < COUNT_OF(TESTS)) {
        int test = course->test;
        double work = trainer->walker.work;
        bool passes, is_refined = false;
        particles_clear(&trainer->trials);
        if (!TESTS[test].run(trainer, &passes, error))
            return false;
        bool is_last = is_spent(trainer),
             has_looked = test == TEST_VALUE || trainer->walker.work > work;
        if (TESTS[test].tries_scenarios && has_looked &&
            (passes || is_last || refine_is_due(trainer)) &&
            !refine_scenarios(trainer, &is_refined, error))
            return false;
        if (is_refined)
            start_test(trainer, TEST_VALUE);
        else if (passes || (is_last && TESTS[test].is_optional))
            start_test(trainer, test + 1);
        else if (is_last)
            return finish(trainer, false);
        else
            return trainer->trials.count > 0 ||
                   trainer_push(trainer, &trainer->graph.initial, error);
    }
    return finish(trainer, true);
}
