#include "random_model.h"

#include "belief/joint_law.h"

/* Appends ± c · name<index>, with c ≤ most. With noise, w may multiply it. */
static void put_product(Writer *writer, char name, int index, double most, bool with_noise) {
    put(writer, " %c", one_in(writer, 2) ? '+' : '-');
    put(writer, " %.3f * %c%d", most * random_between(writer->random, 0.3, 0.99), name, index);
    if (with_noise && one_in(writer, 4))
        put(writer, " * w");
}

static void put_affine(Writer *writer, ModelShape shape) {
    put(writer, "%.3f * w", random_between(writer->random, 0, 0.5));
    put(writer, " + %.3f", random_between(writer->random, 0, 0.5));
    put_product(writer, 'x', random_below(writer->random, shape.states), 2, true);
    if (one_in(writer, 2))
        put_product(writer, 'x', random_below(writer->random, shape.states), 1, true);
    if (one_in(writer, 2))
        put_product(writer, 'u', random_below(writer->random, shape.controls), 1, true);
    if (shape.has_recourse && one_in(writer, 2))
        put_product(writer, 'r', 0, 1, false);
    if (shape.periods + shape.regimes > 0)
        put(writer, " + shift - tilt * x0");
}

/* A convex term that is never negative. */
static void put_curved(Writer *writer, ModelShape shape, int depth) {
    static const char *const names[] = {"abs", "pos", "max", "square"};
    int kind = random_below(writer->random, shape.is_smooth ? 4 : 3);
    put(writer, "%s(", names[kind]);
    put_affine(writer, shape);
    if (kind == 1 && depth > 0) {
        put(writer, " + ");
        put_curved(writer, shape, depth - 1);
    } else if (kind == 2) {
        put(writer, ", ");
        put_affine(writer, shape);
        put(writer, ", ");
        if (depth > 0)
            put_curved(writer, shape, depth - 1);
        else
            put(writer, "0");
    }
    put(writer, ")");
}

static void put_cost(Writer *writer, ModelShape shape) {
    put(writer, shape.has_recourse ? "  cost: 2 * p + 0.4 * (p - 1) * r0" : "  cost: 2 * p");
    for (int i = 0; i < shape.controls; i++)
        put_product(writer, 'u', i, 0.5, true);
    for (int t = 0; t <= shape.states; t++) {
        put(writer, " + %s", one_in(writer, 3) ? "p * " : "");
        put_curved(writer, shape, 2);
    }
    put(writer, "\n");
}

/* The sizes of the coefficients sum to less than one. */
static void put_dynamics(Writer *writer, ModelShape shape) {
    bool multiplies = one_in(writer, 2);
    put(writer, "  dynamics:\n");
    for (int i = 0; i < shape.states; i++) {
        put(writer, "    x%d: 0.2 * w", i);
        put(writer, shape.periods + shape.regimes > 0 ? " * tilt" : "");
        put_product(writer, 'x', i, 0.4, multiplies);
        put_product(writer, 'x', (i + 1) % shape.states, 0.1, multiplies);
        put_product(writer, 'u', i % shape.controls, 0.2, multiplies);
        if (shape.has_recourse)
            put_product(writer, 'r', 0, 0.1, false);
        else
            put_product(writer, 'u', (i + 1) % shape.controls, 0.1, multiplies);
        put(writer, "\n");
    }
}

static void put_constraints(Writer *writer, ModelShape shape) {
    int last = shape.controls - 1;
    put(writer, "  constraints:\n    - 0");
    for (int i = 0; i <= last; i++)
        put_product(writer, 'u', i, 1, false);
    put_product(writer, 'x', 0, 0.3, false);
    put(writer, " <= 0.35\n");
    if (one_in(writer, 2))
        put(writer, "    - %s(u0) + abs(u%d - 0.2 * x0) <= 0.9\n",
            shape.is_smooth ? "square" : "pos", last);
    if (shape.has_recourse)
        put(writer, "    - r0 + 0.3 * w - 0.2 * u0 <= 0.61\n");
}

/* A number for each period, or else for each regime. */
static void put_varying(Writer *writer, const char *by, int count, Interval range) {
    if (count == 0) {
        put(writer, "%.3f", random_between(writer->random, range.low, range.high));
        return;
    }
    put(writer, "{%s: [", by);
    for (int i = 0; i < count; i++)
        put(writer, "%.3f, ", random_between(writer->random, range.low, range.high));
    put(writer, "]}");
}

static void put_calendar(Writer *writer, ModelShape shape) {
    put(writer, "model:\n  discount: ");
    if (shape.periods > 0) {
        put_varying(writer, "period", shape.periods,
                    (Interval){shape.discount * shape.discount, shape.discount});
        put(writer, "\n  periods: %d", shape.periods);
    } else {
        put(writer, "%g", shape.discount);
    }
    if (shape.regimes > 0)
        put(writer, "\n  regimes: {names: [a, b], initial: b, truth: [[0.7, 0.3], [0.4, 0.6]], "
                    "prior: {counts: 1}}");
    if (shape.horizon > 0)
        put(writer, "\n  horizon: %d\n  final_cost: 3 * abs(x0 - 0.2)", shape.horizon);
    if (shape.periods + shape.regimes > 0) {
        put(writer, "\n  parameters: {shift: ");
        put_varying(writer, "period", shape.periods, (Interval){-0.5, 0.5});
        put(writer, ", tilt: ");
        put_varying(writer, "regime", shape.regimes, (Interval){-1, 1});
        put(writer, "}");
    }
    put(writer, "\n");
}

static void put_noise(Writer *writer, ModelShape shape) {
    if (shape.is_joint)
        put(writer, "  noise:\n    w, p: {family: discrete, values: [[-1, 0.5], [-0.4, 1.5], [0, "
                    "0.7], [0.3, 0.5], [0.3, 1.2], [1, 1.5]]}\n");
    else
        put(writer, "  noise:\n    w: {family: discrete, values: [-1, -0.4, 0, 0.3, 1]}\n"
                    "    p: {family: discrete, values: [0.5, 1.5]}\n");
}

Study *random_model(Random *random, ModelShape shape) {
    Writer writer = {.random = random};
    put_calendar(&writer, shape);
    put(&writer, "  states:\n");
    for (int i = 0; i < shape.states; i++)
        put(&writer, "    x%d: {initial: %.3f%s}\n", i, random_between(random, -1, 1),
            shape.has_domain ? ", min: -1, max: 1" : "");
    put(&writer, "  controls:\n");
    for (int i = 0; i < shape.controls; i++)
        put(&writer, "    u%d: {min: -1, max: 1}\n", i);
    if (shape.has_recourse)
        put(&writer, "  recourse: {r0: {min: -1, max: 1}}\n");
    put_noise(&writer, shape);
    put_cost(&writer, shape);
    put_dynamics(&writer, shape);
    put_constraints(&writer, shape);
    return study_from("%s", writer.text);
}

/* A noise that is joint, or that may choose a node, keeps its listed values. */
void random_model_laws(const Model *model, Random *random, Arena *arena, Law *laws) {
    static const Interval ranges[] = {{-1, 1}, {0.5, 1.5}};
    Error error;
    for (int i = 0; i < model->noises; i += model->shapes[i].dimension) {
        const NoiseShape *shape = &model->shapes[i];
        bool is_listed = shape->dimension > 1 || i > 1 || (i == 1 && model->recourse > 0);
        double values[3], weights[6];
        for (int j = 0; j < (is_listed ? shape->outcome_count : 3); j++) {
            if (!is_listed)
                values[j] = random_between(random, ranges[i].low, ranges[i].high);
            weights[j] = random_between(random, 0.1, 1);
        }
        Atoms rows = is_listed ? (Atoms){shape->outcome_count, shape->outcomes, weights}
                               : (Atoms){3 - i, values, weights};
        assert_ok(law_from_rows(rows, shape->dimension, arena, &laws[i], &error), error);
    }
}
