/* The stage problem on random coupled models: its forms against each other, and all against
 * the model's own functions. */
#include "random_model.h"
#include "stage_rig.h"

enum { MOST_CUTS = 64 };

static int models(void) {
    return from_environment("STAGES", 110);
}

static void add_random_cuts(StageRig *rig, int count) {
    for (int k = 0; k < count; k++) {
        double slope[MOST_SIZE] = {0}, intercept = random_between(&rig->random, -1, 1);
        for (int i = 0; i < rig->problem->states; i++)
            slope[i] = random_between(&rig->random, -3, 3);
        assert_ok(cuts_add(&rig->cuts, slope, intercept, NULL, &rig->error), rig->error);
    }
}

/* What random_model lacks: equalities, controls without limits, states that leave no control, and
 * next states on a line. */
static Study *awkward_model(Random *random, int kind) {
    static const char *const bodies[] = {
        "  states: {x: {initial: 0}}\n"
        "  controls: {u: {}, v: {min: -1}}\n"
        "  dynamics: {x: 0.5 * x + u + w}\n"
        "  constraints: [u + 2 * v == 0.3 * x + share]\n",
        "  states: {x: {initial: 0, min: -3}}\n"
        "  controls: {u: {min: -1}, v: {min: -1}}\n"
        "  dynamics: {x: x - u - v + w}\n"
        "  constraints: [u + v <= x + share, x - u - v <= 2, u - v <= 0.5]\n",
        "  states: {x: {initial: 0}, v: {initial: 0}}\n"
        "  controls: {u: {}}\n"
        "  dynamics: {x: 0.5 * x + 0.2 * v - w, v: 0.3 * v + u + share * w}\n"};
    return study_from("model:\n  discount: 0.9\n  parameters: {share: %.3f}\n%s"
                      "  noise:\n    w: {family: normal, truth: {mean: 0, sd: 0.3}}\n"
                      "    p: {family: discrete, values: [0.5, 1.5]}\n"
                      "  cost: p * abs(x - w) + 4 * abs(u) + square(v - share)\n",
                      random_between(random, 0.1, 0.9), bodies[kind]);
}

static void rig_start(StageRig *rig, int seed) {
    stage_rig_seed(rig, seed);
    ModelShape shape = {1 + seed % 4, 1 + seed % 3, 0.9, seed % 5 < 3, .is_smooth = seed % 7 < 3};
    bool is_awkward = seed % 11 < 3;
    stage_rig_start(rig,
                    is_awkward ? awkward_model(&rig->random, seed % 11)
                               : random_model(&rig->random, shape),
                    -2);
    add_random_cuts(rig, is_awkward ? 40 : 4);
}

static void draw_point(StageRig *rig, double *z, int count) {
    for (int i = 0; i < count; i++)
        z[i] = random_between(&rig->random, -1, 1);
}

/* Q(z) from the model alone; +∞ if z breaks a constraint by more than the slack. */
static double action_value(const StageRig *rig, const double *z, double slack) {
    const Model *model = &rig->study->model;
    const Scenarios *scenarios = &rig->problem->scenarios;
    for (int c = 0; c < model->steps->constraint_count; c++) {
        const Constraint *constraint = &model->steps->constraints[c];
        double value = function_value(constraint->function, z, NULL);
        if ((constraint->is_equality ? fabs(value) : value) > slack)
            return INFINITY;
    }
    double sum = 0;
    for (int j = 0; j < scenarios->count; j++) {
        double noise[] = {scenarios->columns[0][j], scenarios->columns[1][j]},
               next[MOST_SIZE] = {0};
        for (int i = 0; i < model->states; i++)
            next[i] = function_value(model->steps->dynamics[i], z, noise);
        sum += scenarios->weights[j] * (function_value(model->steps->cost, z, noise) +
                                        model->discount * cuts_value(&rig->cuts, next));
    }
    return sum;
}

/* No feasible z may cost less than intercept + slope · x. */
static void assert_supports(StageRig *rig, const double *slope, double intercept) {
    for (int trial = 0; trial < 30; trial++) {
        double z[MOST_SIZE] = {0};
        draw_point(rig, z, rig->problem->size);
        assert_true(intercept + dot(slope, z, rig->problem->states) <=
                    action_value(rig, z, 0) + 1e-7);
    }
}

/* Between solves the cuts grow, and now and then they all fall, which makes old planes wrong. */
static void change_cuts(StageRig *rig, int round) {
    double falls[MOST_CUTS];
    fill(falls, -0.7, COUNT_OF(falls));
    if (round % 3 == 2)
        cuts_raise(&rig->cuts, falls);
    else
        add_random_cuts(rig, 2);
}

static void the_forms_agree_at_a_state(void **state UNUSED) {
    for (int seed = 0; seed < models(); seed++) {
        StageRig rig;
        rig_start(&rig, seed);
        for (int round = 0; round < 6; round++) {
            double x[MOST_SIZE] = {0};
            draw_point(&rig, x, rig.problem->states);
            Query query = {.state = x, .allowed = 1e-8};
            Answer answers[KINDS];
            for (int kind = 0; kind < KINDS; kind++)
                answers[kind] = stage_rig_solve(&rig, kind, query);
            for (const Answer *answer = answers; answer < answers + KINDS; answer++) {
                assert_near(answer->lower, answers[STAGE_EXTENSIVE].lower, 1e-6);
                assert_near(answer->upper, answer->lower, 1e-6);
                assert_near(answer->upper, action_value(&rig, answer->z, 1e-6), 1e-10);
            }
            change_cuts(&rig, round);
        }
        stage_rig_free(&rig);
    }
}

static void a_cut_holds_however_early_the_solve_stops(void **state UNUSED) {
    static const double accuracies[] = {1e3, 0.1, 1e-8};
    for (int seed = 0; seed < models(); seed++) {
        StageRig rig;
        rig_start(&rig, seed);
        int states = rig.problem->states;
        for (int round = 0; round < 3 * KINDS; round++) {
            double x[MOST_SIZE] = {0}, other[MOST_SIZE] = {0};
            draw_point(&rig, x, states);
            Answer cut = stage_rig_solve(&rig, round / 3,
                                         (Query){.state = x, .allowed = accuracies[round % 3]});
            assert_supports(&rig, cut.slope, cut.intercept);
            draw_point(&rig, other, states);
            for (int i = 0; i < states; i++)
                other[i] = 0.95 * x[i] + 0.05 * other[i];
            double height = cut.intercept + dot(cut.slope, other, states);
            Answer nearby =
                stage_rig_solve(&rig, STAGE_EXTENSIVE, (Query){.state = other, .allowed = 1e-8});
            assert_true(height <= nearby.upper + 1e-6);
            change_cuts(&rig, round);
        }
        stage_rig_free(&rig);
    }
}

static void the_forms_agree_on_the_best_intercept(void **state UNUSED) {
    int bounded = 0, unbounded = 0;
    for (int seed = 0; seed < models(); seed++) {
        StageRig rig;
        rig_start(&rig, seed);
        for (int round = 0; round < 4; round++) {
            double slope[MOST_SIZE] = {0};
            for (int i = 0; i < rig.problem->states; i++)
                slope[i] = random_between(&rig.random, -3, 3);
            Query query = {.slope = slope, .allowed = 1e-8};
            Answer extensive = stage_rig_solve(&rig, STAGE_EXTENSIVE, query);
            *(extensive.status == STAGE_UNBOUNDED ? &unbounded : &bounded) += 1;
            for (int form = STAGE_MASTER; form <= STAGE_GLPK; form += STAGE_GLPK) {
                Answer answer = stage_rig_solve(&rig, form, query);
                assert_int_equal(answer.status, extensive.status);
                if (answer.status == STAGE_UNBOUNDED)
                    continue;
                assert_near(answer.lower, extensive.lower, 1e-6 * (1 + fabs(answer.lower)));
                assert_supports(&rig, slope, answer.lower);
            }
            change_cuts(&rig, round);
        }
        stage_rig_free(&rig);
    }
    assert_true(bounded > models() && unbounded > 0);
}

/* Lifting rests on this: if the cuts move by Δ, the best intercept moves by at least γ flows · Δ.
 */
static void the_flows_bound_the_response_to_the_cuts(void **state UNUSED) {
    static const double accuracies[] = {1e3, 0.1, 1e-8};
    for (int seed = 0; seed < models(); seed++) {
        StageRig rig;
        rig_start(&rig, seed);
        for (int round = 0; round < 3 * KINDS; round++) {
            double x[MOST_SIZE] = {0}, flows[MOST_CUTS] = {0}, moves[MOST_CUTS] = {0};
            draw_point(&rig, x, rig.problem->states);
            Answer cut = stage_rig_solve(&rig, STAGE_GLPK, (Query){.state = x, .allowed = 1e-8});
            copy(x, cut.slope, rig.problem->states);
            Query query = {.slope = x, .allowed = accuracies[round % 3]};
            Answer before = stage_rig_solve(&rig, round / 3, query);
            if (before.status == STAGE_UNBOUNDED)
                continue;
            Stage stage = stage_rig_stage(&rig, round / 3);
            bellman_add_flows(&stage, &rig.workspaces[round / 3], 0, flows);
            assert_near(sum_of(flows, cuts_count(&rig.cuts)), 1, 1e-8);
            for (int k = 0; k < cuts_count(&rig.cuts); k++)
                moves[k] = random_between(&rig.random, -0.01, 0.01);
            cuts_raise(&rig.cuts, moves);
            query.allowed = 1e-8;
            Answer after = stage_rig_solve(&rig, STAGE_GLPK, query);
            assert_true(before.lower +
                            rig.problem->discount * dot(flows, moves, cuts_count(&rig.cuts)) <=
                        after.upper + 1e-7);
        }
        stage_rig_free(&rig);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_forms_agree_at_a_state),
        cmocka_unit_test(a_cut_holds_however_early_the_solve_stops),
        cmocka_unit_test(the_forms_agree_on_the_best_intercept),
        cmocka_unit_test(the_flows_bound_the_response_to_the_cuts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
