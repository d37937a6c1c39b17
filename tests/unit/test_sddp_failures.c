/* Models that cannot be solved say why, and a lower_bound is used only as far as it is right. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "rig.h"

#define assert_says(text, words)                                                                   \
    (strstr(text, words) ? (void)0 : fail_at(__FILE__, __LINE__, "no '%s' in: %s", words, text))

/* A model with the noise w, which is 0 or 2. */
static Rig *model_of(const char *body) {
    return rig_create(study_from("model:\n  discount: 0.9\n"
                                 "  noise: {w: {family: discrete, values: [0, 2]}}\n%s",
                                 body),
                      1);
}

static void assert_fails(Rig *rig, eboc_status status, const char *words) {
    assert_false(rig_try(rig));
    assert_says(rig->error.message, words);
    assert_int_equal(rig->error.status, status);
}

static void use_stage(Rig *rig, int stage, const char *failure_path) {
    Method method = METHOD_DEFAULTS;
    method.stage = (StageKind)stage;
    rig_restart(rig, method, 1, failure_path);
}

static void an_infeasible_stage_names_the_state_and_the_conflict(void **state UNUSED) {
    Rig *rig = model_of("  states: {water: {initial: 1}}\n"
                        "  controls: {release: {min: 3}, other: {min: 0}}\n"
                        "  cost: release + other\n"
                        "  dynamics: {water: water - release + w}\n"
                        "  constraints: [other <= 7 + release, release <= water]\n");
    for (int stage = STAGE_MASTER; stage <= STAGE_EXTENSIVE; stage++) {
        char path[] = "/tmp/eboc-stage-XXXXXX", text[4096] = {0};
        int file = mkstemp(path);
        use_stage(rig, stage, path);
        assert_fails(rig, EBOC_INFEASIBLE, "at water = 1:");
        assert_says(rig->error.message, "hold: 'release <= water', release >= 3.");
        assert_true(read(file, text, sizeof text - 1) > 0);
        close(file);
        remove(path);
        assert_says(text, "Subject To");
        assert_says(text, "release >= 3");
    }
    rig_free(rig);
}

static void a_curved_conflict_at_every_state_is_named(void **state UNUSED) {
    Rig *rig = model_of("  states: {x: {initial: 1}}\n"
                        "  controls: {u: {min: 3}}\n"
                        "  cost: abs(x)\n"
                        "  dynamics: {x: x + u - w}\n"
                        "  constraints: [square(u) <= 4]\n");
    assert_fails(rig, EBOC_INFEASIBLE, "at every state");
    assert_says(rig->error.message, "'square(u) <= 4', u >= 3");
    rig_free(rig);
}

static void an_unbounded_stage_names_the_control(void **state UNUSED) {
    Rig *rig = model_of("  states: {x: {initial: 1}}\n"
                        "  controls: {u: {min: 0}, sale: {min: 0}}\n"
                        "  cost: abs(x + u - w) - sale\n"
                        "  dynamics: {x: x + u - w}\n");
    for (int stage = STAGE_MASTER; stage <= STAGE_EXTENSIVE; stage++) {
        use_stage(rig, stage, NULL);
        assert_fails(rig, EBOC_UNBOUNDED, "the control sale grows");
    }
    rig_free(rig);
}

static void leaving_the_domain_is_reported_unless_by_rounding(void **state UNUSED) {
    Rig *rig = model_of("  states: {x: {initial: 1, min: 0}}\n"
                        "  controls: {u: {min: 0, max: 0.5}}\n"
                        "  cost: x + u + 1\n"
                        "  dynamics: {x: x + u - w}\n");
    assert_fails(rig, EBOC_OUTSIDE_DOMAIN, "outside its domain");
    rig_free(rig);
    rig = model_of("  states: {x: {initial: 1, min: 0}}\n"
                   "  controls: {u: {min: 0}}\n"
                   "  cost: x\n"
                   "  dynamics: {x: x - u + w - 1e-10}\n"
                   "  constraints: [u <= x]\n");
    assert_near(rig_solve(rig), 10, 1e-3);
    rig_free(rig);
}

/* Each state earns itself and halves, so the cost of a step has no floor. The value of one is
 * −x/0.55 − 9/0.55, and from x = 1 it stays below 4, so the value stays above −13/0.55.
 *
 * A bubble would earn and grow as fast as the discount, so that no floor can be derived, but it
 * stays at 0. */
static Rig *earnings(int parts, bool with_bubble, const char *lower_bound) {
    char body[512];
    snprintf(body, sizeof body,
             "  states: {x: {initial: 1}%s%s}\n  controls: {u: {min: 0}}\n  cost: u - x%s%s\n"
             "  dynamics: {x: 0.5 * x + w%s%s}\n%s",
             parts > 1 ? ", y: {initial: 1}" : "", with_bubble ? ", bubble: " : "",
             parts > 1 ? " - y" : "", with_bubble ? " - bubble" : "",
             parts > 1 ? ", y: 0.5 * y + w" : "", with_bubble ? ", bubble: bubble / 0.9" : "",
             lower_bound);
    return model_of(body);
}

static void a_missing_floor_asks_for_lower_bound(void **state UNUSED) {
    for (int parts = 1; parts <= 2; parts++) {
        Rig *rig = earnings(parts, true, "");
        assert_fails(rig, EBOC_BAD_INPUT, "Give the model a lower_bound");
        rig_free(rig);
    }
}

static void assert_earns(Rig *rig, int parts, double mean) {
    double optimum = -parts * (1 + 9 * mean) / 0.55, value = rig_solve(rig);
    assert_near(value, optimum, -1e-3 * optimum);
    assert_true(value <= optimum + 1e-7);
}

static void a_derived_or_given_floor_serves_through_episodes_and_files(void **state UNUSED) {
    for (int run = 0; run < 24; run++) {
        int parts = 1 + run % 2;
        Rig *rig = earnings(parts, run >= 12, run >= 12 ? "  lower_bound: -100\n" : "");
        Method method = METHOD_DEFAULTS;
        method.warm_start = (WarmStart)(run / 2 % 3);
        method.training = (Training)(run / 6 % 2);
        rig_restart(rig, method, 1, NULL);
        assert_earns(rig, parts, 1);
        Arena arena = {0};
        assert_ok(law_from_point(2, &arena, rig->truths, &rig->error), rig->error);
        assert_earns(rig, parts, 2);

        Doubles table = {0};
        assert_ok(agent_save(&rig->agent, &table, &rig->error), rig->error);
        int cuts = rig->agent.progress.cuts;
        rig_restart(rig, method, 2, NULL);
        assert_ok(agent_restore(&rig->agent,
                                cut_table_of(table.items, table.count, rig->model->states),
                                &rig->error),
                  rig->error);
        rig->truths[0] = rig->study->noises[0].truth;
        assert_earns(rig, parts, 1);
        assert_int_equal(rig->agent.progress.cuts_offered, cuts);
        free(table.items);
        arena_free(&arena);
        rig_free(rig);
    }
}

static void a_wrong_lower_bound_is_caught(void **state UNUSED) {
    for (int run = 0; run < 4; run++) {
        Rig *rig = earnings(1 + run % 2, run >= 2, "  lower_bound: -10\n");
        assert_fails(rig, EBOC_BAD_INPUT, "lower_bound: -10 is wrong");
        rig_free(rig);
    }
    Rig *rig = model_of("  states: {x: {initial: 0}}\n"
                        "  controls: {u: {}}\n"
                        "  cost: abs(x + u - w)\n"
                        "  dynamics: {x: x + u - w}\n"
                        "  lower_bound: 11\n");
    assert_fails(rig, EBOC_BAD_INPUT, "lower_bound: 11 is wrong");
    rig_free(rig);
}

static void a_cut_that_is_not_a_number_is_refused(void **state UNUSED) {
    Rig *rig = earnings(1, false, "");
    const double tables[][3] = {{0, NAN, 1}, {0, 1, NAN}, {0, INFINITY, 0}};
    for (int i = 0; i < COUNT_OF(tables); i++) {
        assert_false(agent_restore(&rig->agent, (CutTable){tables[i], 1}, &rig->error));
        assert_int_equal(rig->error.status, EBOC_BAD_INPUT);
    }
    assert_earns(rig, 1, 1);
    rig_free(rig);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_infeasible_stage_names_the_state_and_the_conflict),
        cmocka_unit_test(a_curved_conflict_at_every_state_is_named),
        cmocka_unit_test(an_unbounded_stage_names_the_control),
        cmocka_unit_test(leaving_the_domain_is_reported_unless_by_rounding),
        cmocka_unit_test(a_missing_floor_asks_for_lower_bound),
        cmocka_unit_test(a_derived_or_given_floor_serves_through_episodes_and_files),
        cmocka_unit_test(a_wrong_lower_bound_is_caught),
        cmocka_unit_test(a_cut_that_is_not_a_number_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
