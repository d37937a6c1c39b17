/* The dense method against GLPK, on stage problems that are made to be awkward: whole numbers,
 * which tie, redundant equalities, controls without limits, units far apart, and huge penalties.
 *
 * PROBLEMS=100000 build/tests/unit/test_dense gives the figures of docs/method.md. */
#include <stdio.h>
#include <stdlib.h>

#include "stage_rig.h"

enum { PROBLEMS_PER_MODEL = 40 };

typedef struct {
    Writer writer;
    int states, controls;
    bool is_whole;
    double units[MOST_SIZE], cost_unit, penalty;
} Maker;

static double number(Maker *maker, double low, double high) {
    double value = random_between(maker->writer.random, low, high);
    return maker->is_whole ? round(value) : value;
}

static void put_variable(Maker *maker, int i, double factor) {
    put(&maker->writer, " + (%.17g) * v%d", factor / maker->units[i], i);
}

static void put_form(Maker *maker, int first, double factor) {
    put(&maker->writer, "0");
    for (int left = 1 + random_below(maker->writer.random, 4); left > 0; left--)
        put_variable(
            maker,
            first + random_below(maker->writer.random, maker->states + maker->controls - first),
            factor * number(maker, -2.4, 2.4));
}

static void put_variables(Maker *maker) {
    Writer *writer = &maker->writer;
    for (int i = 0; i < maker->states + maker->controls; i++) {
        put(writer, i == 0 ? " states:\n" : i == maker->states ? " controls:\n" : "");
        put(writer, "  v%d: {%s", i, i < maker->states ? "initial: 0, " : "");
        if (!one_in(writer, 5))
            put(writer, "min: %.17g, ", i < maker->states ? -9 * maker->units[i] : 0);
        if (!one_in(writer, 3))
            put(writer, "max: %.17g",
                (one_in(writer, 8) ? 1e6 : number(maker, 3, 9)) * maker->units[i]);
        put(writer, "}\n");
    }
}

static void put_constraints(Maker *maker) {
    Writer *writer = &maker->writer;
    put(writer, " constraints:\n");
    for (int left = 1 + random_below(writer->random, maker->controls); left > 0; left--) {
        bool is_equality = one_in(writer, 4);
        int own = maker->states + random_below(writer->random, maker->controls);
        size_t start = writer->length + strlen("  - ");
        put(writer, "  - ");
        put_form(maker, is_equality || one_in(writer, 2) ? maker->states : 0, 1);
        put_variable(maker, own, -3.5);
        put(writer, " + %.17g", number(maker, -3, 1.4));
        char form[1024];
        snprintf(form, sizeof form, "%s", writer->text + start);
        put(writer, is_equality ? " == 0\n" : " <= 0\n");
        if (one_in(writer, 3))
            put(writer, "  - 0.3 * (%s) %s 0\n", form, is_equality ? "==" : "<=");
    }
}

static Study *awkward_model(Maker *maker, int seed) {
    Writer *writer = &maker->writer;
    bool is_badly_scaled = seed % 3 == 0;
    maker->states = 1 + random_below(writer->random, 6);
    maker->controls = 1 + random_below(writer->random, 12);
    maker->penalty = seed % 5 == 0 ? 1e8 : 4;
    maker->is_whole = seed % 2;
    for (int i = 0; i <= maker->states + maker->controls; i++)
        maker->units[i] = maker->cost_unit =
            is_badly_scaled ? pow(10, random_between(writer->random, -5, 6)) : 1;
    put(writer, "model:\n discount: 0.9\n noise:\n  w: {family: discrete, values: [-2, -1, 0, 1, "
                "2, 3, 5]}\n"
                "  p: {family: discrete, values: [1, 2]}\n");
    put_variables(maker);
    put(writer, " cost: %.17g * (p", maker->cost_unit);
    for (int i = maker->states; i < maker->states + maker->controls; i++)
        put_variable(maker, i, number(maker, -0.6, 3));
    for (int left = 1 + random_below(writer->random, 5); left > 0; left--) {
        put(writer, " + %g * %s(%s", left == 1 ? maker->penalty : 4,
            one_in(writer, 2) ? "abs" : "pos", one_in(writer, 2) ? "w + " : "");
        put_form(maker, 0, 1);
        put(writer, ")");
    }
    put(writer, ")\n dynamics:\n");
    for (int i = 0; i < maker->states; i++) {
        put(writer, "  v%d: (%.17g) * %s + ", i, maker->units[i] * number(maker, 0.6, 2),
            seed % 4 && one_in(writer, 2) ? "p" : "w");
        put_form(maker, 0, maker->units[i]);
        put(writer, "\n");
    }
    put_constraints(maker);
    return study_from("%s", writer->text);
}

static void draw_slope(Maker *maker, double steepest, double *slope) {
    for (int i = 0; i < maker->states; i++)
        slope[i] = number(maker, -steepest, steepest) * maker->cost_unit / maker->units[i];
}

static void draw_state(Maker *maker, double *x) {
    for (int i = 0; i < maker->states; i++)
        x[i] = number(maker, -3, 3) * maker->units[i];
}

typedef struct {
    int problems, solved, handed_over, spoiled, finite;
} Tally;

static void assert_below(const StageRig *rig, const Maker *maker, double lower, double upper,
                         double rounding) {
    if (!(lower <= upper + 1e-7 * (maker->cost_unit + fabs(upper)) + rounding))
        fail_at(__FILE__, __LINE__, "%.17g is above %.17g, at seed %d, in\n%s", lower, upper,
                rig->seed, rig->study->resolved);
}

/* The penalty multiplies sums of these variables, and their rounding with them. */
static double rounding_at(const Maker *maker, const double *z) {
    double size = 100;
    for (int i = 0; i < maker->states + maker->controls; i++)
        size = larger(size, fabs(z[i]) / maker->units[i]);
    return 1e-14 * size * maker->penalty * maker->cost_unit;
}

/* The cut from these multipliers must hold at a point that GLPK has found, wherever that is. */
static void spoil_multipliers(StageRig *rig, Maker *maker, const Answer *elsewhere, Tally *tally) {
    Master *master = &rig->workspaces[STAGE_MASTER].master;
    double harm = pow(10, random_between(&rig->random, -14, 0.5)), slope[MOST_SIZE];
    for (int r = 0; r < master->lp.program.row_count; r++) {
        LpRow *row = &master->lp.program.rows[r];
        double error = harm * random_between(&rig->random, -1, 1);
        if (row->serial != 0)
            row->multiplier += error * (one_in(&maker->writer, 2) ? row->multiplier
                                                                  : maker->cost_unit / row->scale);
    }
    double intercept =
        rig->problem->constant + master_prove(master, maker->states, slope).intercept;
    assert_below(rig, maker, intercept + dot(slope, elsewhere->z, maker->states), elsewhere->upper,
                 0);
    tally->spoiled++;
    tally->finite += isfinite(intercept);
}

static void compare(StageRig *rig, Maker *maker, bool frees_state, Tally *tally) {
    double x[MOST_SIZE] = {0}, slope[MOST_SIZE] = {0};
    draw_state(maker, x);
    draw_slope(maker, 2, slope);
    Query query = {x, frees_state ? slope : NULL, .allowed = 1e-9 * maker->cost_unit};
    Answer dense = stage_rig_solve(rig, STAGE_MASTER, query),
           glpk = stage_rig_solve(rig, STAGE_GLPK, query);
    tally->problems++;
    if (dense.status != glpk.status)
        fail_at(__FILE__, __LINE__, "status %d against GLPK's %d, at seed %d, in\n%s", dense.status,
                glpk.status, rig->seed, rig->study->resolved);
    if (dense.status != STAGE_SOLVED)
        return;
    tally->solved++;
    tally->handed_over += rig->workspaces[STAGE_MASTER].method != LP_DENSE;
    assert_below(rig, maker, dense.lower, glpk.upper, 0);
    assert_below(rig, maker, glpk.lower, dense.upper, 0);
    assert_below(rig, maker, dense.upper, dense.lower, rounding_at(maker, dense.z));
    draw_state(maker, x);
    glpk = stage_rig_solve(rig, STAGE_GLPK, (Query){x, .allowed = query.allowed});
    if (!frees_state && glpk.status == STAGE_SOLVED) {
        assert_below(rig, maker, dense.intercept + dot(dense.slope, x, maker->states), glpk.upper,
                     0);
        spoil_multipliers(rig, maker, &glpk, tally);
    }
}

static void it_agrees_with_glpk_or_hands_over_and_no_cut_is_invalid(void **state UNUSED) {
    Tally tally = {0};
    for (int seed = from_environment("FIRST_MODEL", 0);
         tally.problems < from_environment("PROBLEMS", 2000); seed++) {
        static StageRig rig;
        static Maker maker;
        stage_rig_seed(&rig, seed);
        maker = (Maker){.writer.random = &rig.random};
        Study *study = awkward_model(&maker, seed);
        stage_rig_start(&rig, study, -20 * maker.cost_unit);
        for (int n = 0; n < PROBLEMS_PER_MODEL; n++) {
            double slope[MOST_SIZE];
            draw_slope(&maker, 3, slope);
            assert_ok(cuts_add(&rig.cuts, slope, number(&maker, -4, 4) * maker.cost_unit, NULL,
                               &rig.error),
                      rig.error);
            compare(&rig, &maker, n % 4 == 3, &tally);
        }
        stage_rig_free(&rig);
    }
    print_message("of %d, %d have a solution, and %d of those were handed over; of %d spoiled "
                  "cuts, %d were finite\n",
                  tally.problems, tally.solved, tally.handed_over, tally.spoiled, tally.finite);
    assert_true(tally.solved > tally.problems / 3 && tally.handed_over < tally.solved / 10);
    assert_true(tally.finite > tally.spoiled / 4);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_agrees_with_glpk_or_hands_over_and_no_cut_is_invalid)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
