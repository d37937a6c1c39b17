#include "random_model.h"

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
    put(writer, "  cost: 2 * p");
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
        put_product(writer, 'x', i, 0.4, multiplies);
        put_product(writer, 'x', (i + 1) % shape.states, 0.1, multiplies);
        put_product(writer, 'u', i % shape.controls, 0.2, multiplies);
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
}

Study *random_model(Random *random, ModelShape shape) {
    Writer writer = {.random = random};
    put(&writer, "model:\n  discount: %g\n  states:\n", shape.discount);
    for (int i = 0; i < shape.states; i++)
        put(&writer, "    x%d: {initial: %.3f%s}\n", i, random_between(random, -1, 1),
            shape.has_domain ? ", min: -1, max: 1" : "");
    put(&writer, "  controls:\n");
    for (int i = 0; i < shape.controls; i++)
        put(&writer, "    u%d: {min: -1, max: 1}\n", i);
    put(&writer, "  noise:\n    w: {family: discrete, values: [-1, -0.4, 0, 0.3, 1]}\n"
                 "    p: {family: discrete, values: [0.5, 1.5]}\n");
    put_cost(&writer, shape);
    put_dynamics(&writer, shape);
    put_constraints(&writer, shape);
    return study_from("%s", writer.text);
}

void random_model_laws(Random *random, Arena *arena, Law *laws) {
    static const Interval ranges[] = {{-1, 1}, {0.5, 1.5}};
    for (int i = 0; i < 2; i++) {
        double values[3], weights[3];
        for (int j = 0; j < 3; j++) {
            values[j] = random_between(random, ranges[i].low, ranges[i].high);
            weights[j] = random_between(random, 0.1, 1);
        }
        Error error;
        assert_ok(law_from_atoms((Atoms){3 - i, values, weights}, arena, &laws[i], &error), error);
    }
}
