#include "input_support.h"
#include "model/part.h"

enum { PAIRS = 6, VARIABLES = 2 * PAIRS };

/* Stock x_i and order u_i belong together. Random links of each kind tie pairs to each other. */
static Study *random_model(Random *random, bool linked[PAIRS][PAIRS]) {
    Text variables = {0}, cost = {0}, dynamics = {0}, constraints = {0};
    append(&variables, "states: {");
    repeat(&variables, PAIRS, "x%d: {}, ");
    append(&variables, "}, controls: {");
    repeat(&variables, PAIRS, "u%d: {}, ");
    for (int i = 0; i < PAIRS; i++) {
        int j = random_below(random, PAIRS), kind = random_below(random, 7);
        append(&cost, " + %d * u%d + abs(x%d - w)", i + 1, i, i);
        append(&dynamics, "x%d: x%d + u%d - w", i, i, i);
        append(&constraints, "u%d <= 9, ", i);
        if (kind == 0)
            append(&cost, " + square(pos(x%d) + pos(u%d))", i, j);
        else if (kind == 1)
            append(&dynamics, " + w * x%d", j);
        else if (kind == 2)
            append(&constraints, "x%d + u%d <= 9, ", i, j);
        else if (kind == 3) /* what cancels, or only adds, is no link */
            append(&cost, " + 2 * (x%d + u%d) + abs(x%d + u%d - u%d)", i, j, i, j, j);
        append(&dynamics, ", ");
        linked[i][i] = true;
        if (kind < 3)
            linked[i][j] = linked[j][i] = true;
    }
    Study *study = study_from("model: {discount: 0.5, %s}, cost: 7 * w%s, dynamics: {%s}, "
                              "noise: {w: {family: discrete, values: [1, 2]}}, constraints: [%s]}",
                              variables.bytes, cost.bytes, dynamics.bytes, constraints.bytes);
    free(variables.bytes);
    free(cost.bytes);
    free(dynamics.bytes);
    free(constraints.bytes);
    return study;
}

static Parts parts_of(Study *study, bool split) {

    Parts parts;
    Error error;
    assert_ok(parts_find(&study->model, split, &study->arena, &parts, &error), error);
    return parts;
}

/* Warshall's algorithm. */
static void close_links(bool linked[PAIRS][PAIRS]) {
    for (int k = 0; k < PAIRS; k++)
        for (int i = 0; i < PAIRS; i++)
            for (int j = 0; j < PAIRS; j++)
                linked[i][j] |= linked[i][k] && linked[k][j];
}

/* Returns its cost, and adds up its constraints. */
static double check_part(const Part *part, bool linked[PAIRS][PAIRS], const double *z,
                         const double *noise, double *constraints) {
    double own[VARIABLES];
    int size = part->states + part->controls, members = 0;
    part_gather(part, z, size, own);
    for (int i = 0; i < PAIRS; i++)
        members += linked[part->indices[0]][i];
    assert_int_equal(size, 2 * members);
    for (int i = 0; i < size; i++) {
        assert_true(linked[part->indices[0]][part->indices[i] % PAIRS]);
        assert_int_equal(i < part->states, part->indices[i] < PAIRS);
    }
    for (int i = 0; i < part->states; i++)
        assert_near(function_value(part->dynamics[i], own, noise),
                    function_value(part->model->steps->dynamics[part->indices[i]], z, noise), 0);
    for (int i = 0; i < part->constraint_count; i++)
        *constraints += function_value(part->constraints[i].function, own, noise);
    return function_value(&part->cost, own, noise);
}

static void parts_are_the_connected_groups_and_their_costs_add_up(void **state UNUSED) {
    for (int trial = 0; trial < 100; trial++) {
        Random random;
        random_start(&random, (RandomKey){1, (uint64_t)trial}, STREAM_DATA, 0);
        bool linked[PAIRS][PAIRS] = {0};
        Study *study = random_model(&random, linked);
        close_links(linked);
        double z[VARIABLES], noise = 2, cost = 0, slack = 0;
        for (int i = 0; i < VARIABLES; i++)
            z[i] = 8 * random_uniform(&random) - 4;
        Parts parts = parts_of(study, true);
        int states = 0, constraints = 0;
        for (const Part *part = parts.items; part < parts.items + parts.count; part++) {
            cost += check_part(part, linked, z, &noise, &slack);
            states += part->states;
            constraints += part->constraint_count;
        }
        assert_near(cost, function_value(study->model.steps->cost, z, &noise), 1e-10);
        for (int c = 0; c < study->model.steps->constraint_count; c++)
            slack -= function_value(study->model.steps->constraints[c].function, z, &noise);
        assert_near(slack, 0, 1e-10);
        assert_int_equal(states, PAIRS);
        assert_int_equal(constraints, study->model.steps->constraint_count);
        study_free(study);
    }
}

static Study *two_stocks(void) {
    return study_from("model:\n"
                      "  discount: 0.5\n"
                      "  states: {a: {min: 0}, b: }\n"
                      "  controls: {idle: , u: }\n"
                      "  noise:\n"
                      "    unused: &coin {family: discrete, values: [0, 1]}\n"
                      "    fee: *coin\n"
                      "    loss: *coin\n"
                      "  cost: fee + abs(idle) + abs(a) + abs(b)\n"
                      "  dynamics: {a: a - 1, b: loss * a * 0 + loss * b + u}\n");
}

static void what_touches_no_state_goes_to_the_first_part(void **state UNUSED) {
    Study *study = two_stocks();
    Parts parts = parts_of(study, true);
    assert_int_equal(parts.count, 2);
    for (int i = 0; i < 2; i++) {
        assert_int_equal(parts.items[i].controls, 1);
        assert_string_equal(parts.items[i].variables[1].name, i == 0 ? "idle" : "u");
        assert_int_equal(parts.items[i].noises, 1);
        assert_int_equal(parts.items[i].noise_indices[0], 1 + i);
    }
    parts = parts_of(study, false);
    assert_int_equal(parts.count, 1);
    assert_int_equal(parts.items[0].states + parts.items[0].controls, 4);
    study_free(study);
}

static void a_step_forgives_rounding_and_nothing_more(void **state UNUSED) {
    Study *study = two_stocks();
    double z[] = {1 - 1e-9, 4, 0, 3}, noise[] = {0, 0, 0.5};
    Error error;
    assert_ok(part_step(parts_of(study, false).items, (double[]){1, 1}, z, noise, &error), error);
    assert_near(z[0], 0, 0);
    assert_near(z[1], 5, 0);
    assert_false(part_step(parts_of(study, false).items, (double[]){1, 1}, z, noise, &error));
    assert_int_equal(error.status, EBOC_OUTSIDE_DOMAIN);
    assert_holds(error.message, "from a = 0, b = 5, idle = 0, u = 3: the dynamics take a to -1");
    study_free(study);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(parts_are_the_connected_groups_and_their_costs_add_up),
        cmocka_unit_test(what_touches_no_state_goes_to_the_first_part),
        cmocka_unit_test(a_step_forgives_rounding_and_nothing_more),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
