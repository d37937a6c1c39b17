/* The LP interface on programs that are solved by hand, and its ways of failing. */
#include <glpk.h>

#include "lp/lp.h"
#include "support.h"

enum { METHODS = LP_RATIONAL + 1 };
static const Interval POSITIVE = {0, INFINITY};

static int add_row(Lp *lp, double x, double y, double most) {
    return lp_add_row(lp, &(LpEntries){2, (int[]){0, 1}, (double[]){x, y}},
                      (Interval){-INFINITY, most}, (LpTag){NO_OWNER, 0});
}

/* min −3x − 5y with x ≤ 4, 2y ≤ 12, 3x + 2y ≤ 18, in the given units. The answer is (2, 6). */
static void textbook(Lp *lp, double quantity, double cost) {
    lp_start(lp, cost);
    lp_add_column(lp, (LpColumn){POSITIVE, -3 * cost / quantity, quantity, .is_walled = true});
    lp_add_column(lp, (LpColumn){POSITIVE, -5 * cost / quantity, quantity, .is_walled = true});
    add_row(lp, 1, 0, 4 * quantity);
    add_row(lp, 0, 2, 12 * quantity);
    add_row(lp, 3, 2, 18 * quantity);
}

static void assert_outcome(Lp *lp, int method, LpOutcome expected) {
    LpOutcome outcome;
    Error error;
    assert_ok(lp_solve(lp, (LpMethod)method, &outcome, &error), error);
    assert_int_equal(outcome, expected);
}

static void assert_optimum(Lp *lp, int method, double optimum, double tolerance) {
    assert_outcome(lp, method, LP_OPTIMAL);
    assert_near(lp->program.objective, optimum, tolerance);
    assert_near(lp_prove(lp, 0, NULL).intercept, optimum, tolerance);
    assert_true(lp_is_feasible(lp));
}

static void assert_refused(Lp *lp, const char *words) {
    LpOutcome outcome;
    Error error;
    assert_false(lp_solve(lp, LP_GLPK, &outcome, &error));
    assert_int_equal(error.status, EBOC_NUMERICAL_FAILURE);
    assert_non_null(strstr(error.message, words));
    lp_free(lp);
}

static void values_and_multipliers_hold_in_any_units(void **state UNUSED) {
    static const double units[] = {1, 1e-12, 1e12};
    for (int i = 0; i < 9 * METHODS; i++) {
        double quantity = units[i % 3], cost = units[i / 3 % 3], slope;
        Lp lp;
        textbook(&lp, quantity, cost);
        assert_optimum(&lp, i / 9, -36 * cost, 1e-12 * cost);
        assert_near(lp.program.values[0] / quantity, 2, 1e-12);
        assert_near(lp.program.rows[1].multiplier * quantity / cost, -1.5, 1e-12);
        assert_true(!lp.program.rows[0].is_binding && lp.program.rows[2].is_binding);
        lp_set_limits(&lp, 0, (Interval){quantity, quantity});
        assert_outcome(&lp, i / 9, LP_OPTIMAL);
        assert_near(lp_prove(&lp, 1, &slope).intercept / cost, -30, 1e-12);
        assert_near(slope * quantity / cost, -3, 1e-12);
        lp_free(&lp);
    }
}

static void edits_change_the_outcome(void **state UNUSED) {
    for (int method = 0; method < METHODS; method++) {
        Lp lp;
        textbook(&lp, 1, 1);
        lp_set_limits(&lp, 0, (Interval){5, INFINITY});
        assert_outcome(&lp, method, LP_INFEASIBLE);
        lp_set_limits(&lp, 0, POSITIVE);
        assert_optimum(&lp, method, -36, 1e-10);
        lp_drop_row(&lp, 1);
        assert_optimum(&lp, method, -45, 1e-10);
        assert_int_equal(add_row(&lp, 0, 1, 3), 1);
        assert_optimum(&lp, method, -27, 1e-10);
        lp_drop_row(&lp, 1);
        lp_drop_row(&lp, 2);
        assert_outcome(&lp, method, LP_UNBOUNDED);
        lp_free(&lp);
    }
}

static void a_wall_that_binds_proves_nothing_and_a_flat_one_is_left(void **state UNUSED) {
    for (int method = 0; method < METHODS; method++) {
        Lp lp;
        textbook(&lp, 1, 1);
        lp_drop_row(&lp, 1);
        lp_drop_row(&lp, 2);
        lp_set_reach(&lp, 100);
        assert_outcome(&lp, method, LP_OPTIMAL);
        LpProof proof = lp_prove(&lp, 0, NULL);
        assert_true(lp.program.values[1] == 100 && proof.pressing == 1 &&
                    proof.intercept == -INFINITY);
        lp_set_cost(&lp, 1, 0);
        assert_optimum(&lp, method, -12, 1e-12);
        assert_true(lp.program.values[1] == 0);
        lp_free(&lp);
    }
}

static void rational_arithmetic_sees_past_a_huge_cost_and_a_huge_limit(void **state UNUSED) {
    Lp lp;
    textbook(&lp, 1, 1);
    lp_add_column(&lp, (LpColumn){{0, 1e250}, 1e15, .scale = 1});
    add_row(&lp, 1, 1, 1e250);
    assert_optimum(&lp, LP_RATIONAL, -36, 1e-10);
    lp_free(&lp);
}

static void what_is_not_a_number_is_refused(void **state UNUSED) {
    enum { WAYS = 6 };
    Lp lps[WAYS];
    for (int i = 0; i < WAYS; i++)
        textbook(&lps[i], 1, 1);
    add_row(&lps[0], NAN, 1, 1);
    add_row(&lps[1], INFINITY, 1, 1);
    add_row(&lps[2], 1, 1, NAN);
    lp_set_cost(&lps[3], 0, NAN);
    lp_set_limits(&lps[4], 0, (Interval){NAN, 1});
    lp_add_column(&lps[5], (LpColumn){POSITIVE, .scale = NAN});
    for (int i = 0; i < WAYS; i++)
        assert_refused(&lps[i], "not a finite number");
}

static void an_abort_is_an_error_and_other_programs_work_on(void **state UNUSED) {
    for (int cause = 0; cause < 2; cause++) {
        Lp victim, bystander;
        textbook(&victim, 1, 1);
        textbook(&bystander, 1, 1);
        assert_outcome(&bystander, LP_GLPK, LP_OPTIMAL);
        if (cause == 0) {
            glp_mem_limit(1);
            for (int row = 0; row < 50000; row++)
                add_row(&victim, 1, 1, 100);
        } else {
            lp_add_row(&victim, &(LpEntries){2, (int[]){0, 0}, (double[]){1, 1}}, POSITIVE,
                       (LpTag){NO_OWNER, 0});
        }
        assert_refused(&victim, cause == 0 ? "memory" : "duplicate");
        assert_optimum(&bystander, LP_GLPK, -36, 1e-10);
        lp_free(&bystander);
    }
}

static void a_program_outlives_its_thread(void **state UNUSED) {
    Lp lp, unused;
    textbook(&lp, 1e6, 1e-6);
    textbook(&unused, 1, 1);
    assert_outcome(&lp, LP_GLPK, LP_OPTIMAL);
    assert_outcome(&unused, LP_GLPK, LP_OPTIMAL);
    lp_leave_thread();
    add_row(&lp, 1, 1, 100e6);
    assert_optimum(&lp, LP_GLPK, -36e-6, 1e-17);
    assert_near(lp.program.values[1], 6e6, 1e-5);
    lp_free(&unused);
    lp_free(&lp);
}

static const char *row_name(LpTag tag UNUSED) {
    return "row";
}

static void a_file_that_cannot_be_written_does_no_harm(void **state UNUSED) {
    Lp lp;
    textbook(&lp, 1, 1);
    assert_false(lp_write(&lp, row_name, "tests/unit/test_lp.c/problem.lp"));
    assert_outcome(&lp, LP_GLPK, LP_OPTIMAL);
    lp_free(&lp);
}

/* From the basis at the far end, the price has the wrong sign by less than any method's tolerance.
 */
static void a_tiny_multiplier_on_a_far_bound_is_not_forgiven(void **state UNUSED) {
    for (int run = 0; run < 2 * METHODS; run++) {
        bool by_row = run % 2;
        Lp lp;
        lp_start(&lp, 1);
        lp_add_column(&lp, (LpColumn){{0, by_row ? INFINITY : 1e12}, -1, .scale = 1});
        lp_add_column(&lp, (LpColumn){{0, 1}, 1, .scale = 1});
        add_row(&lp, by_row ? 1 : 1e-15, -1, 1e12);
        assert_outcome(&lp, run / 2, LP_OPTIMAL);
        lp_set_cost(&lp, 0, 1e-13);
        assert_outcome(&lp, run / 2, LP_OPTIMAL);
        assert_near(lp_prove(&lp, 0, NULL).intercept, 0, 1e-9);
        lp_free(&lp);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_and_multipliers_hold_in_any_units),
        cmocka_unit_test(edits_change_the_outcome),
        cmocka_unit_test(a_wall_that_binds_proves_nothing_and_a_flat_one_is_left),
        cmocka_unit_test(rational_arithmetic_sees_past_a_huge_cost_and_a_huge_limit),
        cmocka_unit_test(a_tiny_multiplier_on_a_far_bound_is_not_forgiven),
        cmocka_unit_test(what_is_not_a_number_is_refused),
        cmocka_unit_test(an_abort_is_an_error_and_other_programs_work_on),
        cmocka_unit_test(a_program_outlives_its_thread),
        cmocka_unit_test(a_file_that_cannot_be_written_does_no_harm),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
