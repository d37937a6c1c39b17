#include "lattice_model.h"

static int between(Writer *writer, int low, int high) {
    return low + random_below(writer->random, high - low + 1);
}

static double power_of_ten(Writer *writer, double low, double high) {
    return pow(10, random_between(writer->random, low, high));
}

/* The values from `low` to `high` at random, and perhaps a rare one. Returns the mean. */
static double put_noise(Writer *writer, const char *name, int low, int high, int rare_value,
                        double rare_chance) {
    double weights[8], total = 0, mean = rare_chance * rare_value;
    put(writer, "    %s: {family: discrete, values: [", name);
    for (int value = low; value <= high; value++) {
        total += weights[value - low] = random_between(writer->random, 0.1, 1);
        put(writer, "%d, ", value);
    }
    put(writer, "%d], truth: {probabilities: [", rare_value);
    for (int value = low; value <= high; value++) {
        put(writer, "%.17g, ", (1 - rare_chance) * weights[value - low] / total);
        mean += value * (1 - rare_chance) * weights[value - low] / total;
    }
    put(writer, "%.17g]}}\n", rare_chance);
    return mean;
}

typedef struct {
    int states;
    bool is_far;
    double rare_chance;
} Traits;

/* An inventory with backorders, a limit on orders, and a lead time of one step for each further
 * state. */
static void put_pipeline(Writer *writer, Traits traits, LatticeModel *lattice) {
    int start = traits.is_far ? between(writer, 25, 60) : between(writer, -2, 5);
    put(writer, "  noise:\n");
    double mean = put_noise(writer, "d", 0, between(writer, 2, 4), between(writer, 8, 16),
                            traits.rare_chance);
    int limit = (int)(mean + 0.5) + between(writer, 1, 2);
    put(writer, "  states:\n    x0: {initial: %d}\n", start);
    lattice->low[0] = -200;
    lattice->high[0] = larger_int(start + 2 * limit, 60);
    for (int i = 1; i < traits.states; i++) {
        put(writer, "    x%d: {initial: %d}\n", i, between(writer, 0, limit));
        lattice->high[i] = limit;
    }
    const char *arrival = traits.states > 1 ? "x1" : "q";
    put(writer, "  controls: {q: {min: 0, max: %d}}\n", limit);
    put(writer, "  cost: %.3g * q + max(%.3g * (x0 + %s - d), %.3g * (d - x0 - %s))\n",
        power_of_ten(writer, -1, 0.3), power_of_ten(writer, traits.is_far ? -2 : -1, 0.3), arrival,
        power_of_ten(writer, 0.5, traits.rare_chance > 0 ? 3 : 1.5), arrival);
    put(writer, "  dynamics:\n    x0: x0 + %s - d\n", arrival);
    if (traits.states > 1)
        put(writer, traits.states > 2 ? "    x1: x2\n    x2: q\n" : "    x1: q\n");
}

/* Stores that are left at the level y, and then gain or lose. What a store lacks is bought, dearly
 * beyond a first few units. Often nothing else costs, so that the value is 0 but for runs of bad
 * luck. */
static void put_stores(Writer *writer, Traits traits, LatticeModel *lattice) {
    static const int largest[] = {0, 30, 9, 4};
    int count = traits.states, size = between(writer, 1 + largest[count] / 2, largest[count]);
    int loss = between(writer, 3, 3 + size), turn = between(writer, 0, count - 1);
    put(writer, "  noise:\n");
    put_noise(writer, "a", traits.is_far ? -1 : between(writer, -2, -1), 1, -loss,
              traits.rare_chance);
    if (count > 1)
        put_noise(writer, "b", -1, between(writer, 0, 1), 0, 0);
    put(writer, "  states:\n");
    for (int i = 0; i < count; i++) {
        put(writer, "    x%d: {initial: %d}\n", i,
            traits.is_far ? size : between(writer, 0, size / 2));
        lattice->low[i] = -loss;
        lattice->high[i] = size + 1;
    }
    put(writer, "  controls:\n");
    for (int i = 0; i < count; i++)
        put(writer, "    y%d: {min: 0, max: %d}\n", i, size);
    put(writer, "  cost: 0");
    bool keeping_costs = !traits.is_far || one_in(writer, 3), earns = one_in(writer, 4);
    for (int i = 0; i < count; i++) {
        double price = power_of_ten(writer, 0, 1);
        put(writer, " + max(%.3g * (y%d - x%d), %.3g * (y%d - x%d)) + %.3g * pos(y%d - x%d - %d)",
            earns ? price / 3 : 0, i, i, price, i, i,
            power_of_ten(writer, 0, traits.rare_chance > 0 ? 3 : 1), i, i, between(writer, 0, 2));
        if (keeping_costs)
            put(writer, " + %.3g * y%d", power_of_ten(writer, -2, -0.5), i);
        if (i > 0)
            put(writer, " + %.3g * pos(y%d - y%d - %d)", power_of_ten(writer, -1, 0.5), i, i - 1,
                between(writer, 0, size / 2));
    }
    put(writer, "\n  dynamics:\n");
    for (int i = 0; i < count; i++)
        put(writer, "    x%d: y%d + %s\n", i, (i + turn) % count, i == 1 ? "b" : "a");
}

LatticeModel lattice_model(Random *random, int states, bool is_hard, const char *calendar) {
    static const double discounts[] = {0.5, 0.8, 0.9, 0.95, 0.98};
    Writer writer = {.random = random};
    int hardship = is_hard ? between(&writer, 1, 3) : 0;
    Traits traits = {states, hardship & 1, hardship & 2 ? power_of_ten(&writer, -4, -2) : 0};
    LatticeModel lattice = {0};
    put(&writer, "model:\n  discount: %g\n", discounts[random_below(random, COUNT_OF(discounts))]);
    put(&writer, "%s", calendar);
    (one_in(&writer, 2) ? put_pipeline : put_stores)(&writer, traits, &lattice);
    lattice.study = study_from("%s", writer.text);
    return lattice;
}
