/* Refinable scenarios against the laws that they stand for. */
#include <gsl/gsl_cdf.h>

#include "model_writer.h"
#include "scenario/convolution.h"
#include "scenario/latin.h"
#include "scenario/refinement.h"

static Study *noises_in(const char *cost, const char *next) {
    return study_from("model:\n  discount: 0.9\n  states: {x: }\n  controls: {u: }\n  noise:\n"
                      "    a: {family: exponential, truth: {mean: 10}}\n"
                      "    b: {family: normal, truth: {mean: 3, sd: 2}}\n"
                      "    c: {family: discrete, values: [0, 5, 900], truth: {probabilities: [0.7, "
                      "0.29999, 1e-5]}}\n"
                      "    d: {family: poisson, truth: {mean: 2000}}\n"
                      "  cost: %s\n  dynamics: {x: %s}\n",
                      cost, next);
}

static void noises_pool_only_if_every_form_agrees(void **state UNUSED) {
    static const struct {
        const char *cost, *next;
        int leads[4];
        double last_factor;
    } cases[] = {
        {"abs(x - a - b - c - d)", "x + u - a - b - c - d", {0, 0, 0, 0}, 1},
        {"abs(x - 2 * (a + b) + c - d / 2) + 3 * a", "u + a + b", {0, 0, 2, 2}, -0.5},
        {"abs(x - a - b - c - d)", "x + u - a - 2 * b - c", {0, 1, 0, 3}, 1},
        {"abs(x - a - b) + a * b", "u + square(c + 4 * d)", {0, 1, 2, 2}, 4},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Study *study = noises_in(cases[i].cost, cases[i].next);
        Pool pools[4];
        Error error;
        assert_ok(pools_find(study->model.steps->cost,
                             (const Function *[]){study->model.steps->dynamics[0]}, 1,
                             study->model.shapes, (int[]){0, 1, 2, 3}, 4, pools, &error),
                  error);
        for (int n = 0; n < 4; n++)
            assert_int_equal(pools[n].lead, cases[i].leads[n]);
        assert_near(pools[3].factor, cases[i].last_factor, 0);
        study_free(study);
    }
}

static void a_sum_of_exponentials_is_erlang(void **state UNUSED) {
    Study *study = noises_in("abs(x)", "u");
    const Law *one = &study->noises[0].truth;
    Law sum = *one;
    bool is_exact = true;
    Error error;
    for (int count = 2; count <= 5; count++) {
        assert_ok(law_convolve(&sum, one, 1, &study->arena, &is_exact, &error), error);
        for (int level = 10; level < 250; level += 37) {
            double excess = 10 * count * gsl_cdf_gamma_Q(level, count + 1, 10) -
                            level * gsl_cdf_gamma_Q(level, count, 10);
            assert_true(law_excess(&sum, level) <= excess * (1 + 1e-9)); /* merging loses spread */
            assert_near(law_excess(&sum, level), excess, 1e-4 + 0.02 * excess * (level > 100));
        }
    }
    assert_false(is_exact);
    study_free(study);
}

/* Σ_i max(ξ_i − level_i, 0), each over its own expectation. */
typedef struct {
    NoiseSet set;
    const Law *laws;
    double levels[4];
} Hinges;

static bool add_hinges(void *context, const Scenarios *scenarios, double *values,
                       Error *error UNUSED) {
    const Hinges *hinges = context;
    fill(values, 0, (size_t)scenarios->count);
    for (const int *i = hinges->set.indices; i < hinges->set.indices + hinges->set.count; i++)
        for (int j = 0; j < scenarios->count; j++)
            values[j] += larger(0, scenarios->columns[*i][j] - hinges->levels[*i]) /
                         law_excess(&hinges->laws[*i], hinges->levels[*i]);
    return true;
}

static double integrate(const Partition *partition, Hinges *hinges, uint64_t pairing,
                        Random *random) {
    Arena arena = {0};
    Cells cells;
    Error error;
    assert_ok(partition_cells(partition, pairing, random, &arena, &cells, &error), error);
    const Scenarios *scenarios = &cells.scenarios;
    assert_in_range(scenarios->count, 1, MOST_REFINED_SCENARIOS);
    assert_near(sum_of(scenarios->weights, scenarios->count), 1, 1e-12);
    for (const int *i = hinges->set.indices; !random && i < hinges->set.indices + hinges->set.count;
         i++)
        assert_near(dot(scenarios->columns[*i], scenarios->weights, scenarios->count),
                    hinges->laws[*i].mean, 1e-8);
    double *values = ARENA_NEW(&arena, double, scenarios->count);
    assert_non_null(values);
    add_hinges(hinges, scenarios, values, &error);
    double mean = dot(values, scenarios->weights, scenarios->count);
    arena_free(&arena);
    return mean;
}

/* Every subset of the noises, so both products and Latin hypercubes. */
static void refinement_finds_every_kink_and_samples_are_unbiased(void **state UNUSED) {
    Study *study = noises_in("abs(x)", "u");
    Law laws[4];
    Random random;
    random_start(&random, (RandomKey){1, 0}, STREAM_DATA, 0);
    for (int subset = 1; subset < 16; subset++) {
        int indices[4], count = 0;
        Hinges hinges = {.laws = laws};
        for (int i = 0; i < 4; i++) {
            laws[i] = study->noises[i].truth;
            hinges.levels[i] =
                i == 2 ? 100
                       : law_quantile(&laws[i], 1 - pow(10, random_between(&random, -5, -0.3)));
            if (subset >> i & 1)
                indices[count++] = i;
        }
        hinges.set = (NoiseSet){.count = count, .indices = indices};
        Partition partition;
        Error error;
        assert_ok(partition_start(&partition, hinges.set, 4, (Resolution){{100, 1, 5.5, 256}, 1024},
                                  (RandomKey){1, 0}, &error) &&
                      partition_follow(&partition, laws, &error),
                  error);
        for (int round = 0; round < 8; round++)
            assert_ok(
                partition_refine(&partition, (Integrand){add_hinges, &hinges}, 1e-4, 1e-4, &error),
                error);
        assert_near(integrate(&partition, &hinges, 0, NULL), count, 2e-4);
        Moments samples = {0};
        for (uint64_t pairing = 0; pairing < 50; pairing++)
            moments_add(&samples, integrate(&partition, &hinges, pairing, &random));
        assert_near(samples.mean, count, 1e-9 + 5 * moments_standard_error(&samples));
        partition_free(&partition);
    }
    study_free(study);
}

/* The sum over the pairs of (|2u − 1| − ½)(|2v − 1| − ½) has no part that strata or correlations
 * could catch. Its mean is 0, and over shuffled rows its deviation would be √(pairs / rows) / 12.
 */
static void few_noises_are_paired_better_than_at_random(void **state UNUSED) {
    enum { NOISES = 4, PAIRS = 6, ROWS = 100, PAIRINGS = 50 };
    double edges[ROWS + 1] = {0}, values[ROWS], weights[ROWS], squares = 0;
    for (int s = 0; s < ROWS; s++) {
        edges[s + 1] = (s + 1.0) / ROWS;
        values[s] = (s + 0.5) / ROWS;
        weights[s] = 1.0 / ROWS;
    }
    Slices even = {ROWS, edges, values, weights}, slices[] = {even, even, even, even};
    Random random;
    random_start(&random, (RandomKey){1, 0}, STREAM_DATA, 0);
    for (int pairing = 0; pairing < PAIRINGS; pairing++) {
        Arena arena = {0};
        Combinations all;
        Error error;
        assert_ok(latin_pair(slices, NOISES, ROWS, &random, &arena, &all, &error), error);
        double mean = 0;
        for (int j = 0; j < all.count; j++)
            for (int a = 0; a < NOISES; a++)
                for (int b = 0; b < a; b++)
                    mean += all.weights[j] * (fabs(2 * values[all.slice_of[a][j]] - 1) - 0.5) *
                            (fabs(2 * values[all.slice_of[b][j]] - 1) - 0.5);
        squares += mean * mean / PAIRINGS;
        arena_free(&arena);
    }
    assert_true(sqrt(squares) < 0.5 * sqrt((double)PAIRS / ROWS) / 12);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(noises_pool_only_if_every_form_agrees),
        cmocka_unit_test(a_sum_of_exponentials_is_erlang),
        cmocka_unit_test(few_noises_are_paired_better_than_at_random),
        cmocka_unit_test(refinement_finds_every_kink_and_samples_are_unbiased),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
