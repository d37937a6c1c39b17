/* Censored values, factors, memory and lags. Each posterior but the last is held against a plain
 * sum over a fine mesh of θ, with GSL's own densities. */
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>
#include <stdio.h>
#include <stdlib.h>

#include "belief/joint_law.h"
#include "belief/sighting.h"
#include "support.h"

enum { MESH = 90, MOST_ROWS = 300 };

typedef struct {
    const char *noise;
    Interval ranges[2]; /* that hold the posterior; the second is empty for one parameter */
    double (*prior)(const double *theta);
    /* The density or the mass at x under a factor; or the chance to reach x. */
    double (*chance)(const double *theta, double factor, double x, bool reaches);
} Case;

static double flat(const double *theta UNUSED) {
    return 1;
}

static double gamma_on_mean(const double *theta) {
    return gsl_ran_gamma_pdf(theta[0], 2, 1 / 0.3);
}

static double gamma_on_rate(const double *theta) {
    return gsl_ran_gamma_pdf(1 / theta[0], 3, 1 / 20.0) / (theta[0] * theta[0]);
}

static double normal_inverse_gamma(const double *theta) {
    return gsl_ran_gaussian_pdf(theta[0] - 6, theta[1] / sqrt(0.5)) *
           gsl_ran_gamma_pdf(1 / (theta[1] * theta[1]), 2, 1 / 9.0) / pow(theta[1], 3);
}

static double over_sd(const double *theta) {
    return 1 / theta[1];
}

/* Dirichlet with the counts 2, 1 and 3, for the values 9, 3 and 6. */
static double dirichlet(const double *theta) {
    return theta[0] * pow(larger(0, 1 - theta[0] - theta[1]), 2);
}

static double exponential(const double *theta, double factor, double x, bool reaches) {
    return (reaches ? gsl_cdf_exponential_Q : gsl_ran_exponential_pdf)(x, factor * theta[0]);
}

static double poisson(const double *theta, double factor, double x, bool reaches) {
    return reaches ? gsl_cdf_poisson_Q((unsigned)ceil(x) - 1, factor * theta[0])
                   : gsl_ran_poisson_pdf((unsigned)x, factor * theta[0]);
}

static double normal(const double *theta, double factor, double x, bool reaches) {
    return (reaches ? gsl_cdf_gaussian_Q : gsl_ran_gaussian_pdf)(x - factor * theta[0],
                                                                 factor * theta[1]);
}

static double gamma_law(const double *theta, double factor, double x, bool reaches) {
    return (reaches ? gsl_cdf_gamma_Q : gsl_ran_gamma_pdf)(x, theta[0], factor * theta[1]);
}

static double lognormal(const double *theta, double factor, double x, bool reaches) {
    return (reaches ? gsl_cdf_lognormal_Q : gsl_ran_lognormal_pdf)(x, theta[0] + log(factor),
                                                                   theta[1]);
}

static double negative_binomial(const double *theta, double factor, double x, bool reaches) {
    double size = theta[0] * theta[0] / (theta[1] * theta[1] - theta[0]),
           p = size / (size + factor * theta[0]);
    return reaches ? gsl_cdf_negative_binomial_Q((unsigned)ceil(x) - 1, p, size)
                   : gsl_ran_negative_binomial_pdf((unsigned)x, p, size);
}

static double listed(const double *theta, double factor UNUSED, double x, bool reaches) {
    const double values[] = {9, 3, 6},
                 chances[] = {theta[0], theta[1], larger(0, 1 - theta[0] - theta[1])};
    double sum = 0;
    for (int i = 0; i < 3; i++)
        sum += values[i] == x || (reaches && values[i] > x) ? chances[i] : 0;
    return sum;
}

static const Case CASES[] = {
    {"family: exponential, prior: {shape: 3, rate: 20}, truth: {mean: 7}",
     {{0.5, 50}},
     gamma_on_rate,
     exponential},
    {"family: poisson, prior: {shape: 2, rate: 0.3}, truth: {mean: 7}",
     {{1, 20}},
     gamma_on_mean,
     poisson},
    {"family: normal, prior: {mean: 6, count: 0.5, shape: 2, scale: 9}, truth: {mean: 7, sd: 2}",
     {{1, 15}, {0.5, 11}},
     normal_inverse_gamma,
     normal},
    {"family: normal, prior: vague, truth: {mean: 7, sd: 2}",
     {{1, 15}, {0.5, 11}},
     over_sd,
     normal},
    {"family: gamma, prior: {shape: [1, 8], scale: [0.5, 5]}, truth: {shape: 4, scale: 2}",
     {{1, 8}, {0.5, 5}},
     flat,
     gamma_law},
    {"family: lognormal, prior: {mu: [1, 3], sigma: [0.1, 1]}, truth: {mu: 2, sigma: 0.5}",
     {{1, 3}, {0.1, 1}},
     flat,
     lognormal},
    {"family: negative_binomial, prior: {mean: [3, 12], sd: [3.5, 9]}, truth: {mean: 7, sd: 5}",
     {{3, 12}, {3.5, 9}},
     flat,
     negative_binomial},
    {"family: discrete, values: [9, 3, 6], prior: {counts: [2, 1, 3]}",
     {{0, 1}, {0, 1}},
     dirichlet,
     listed},
};

/* Rows drawn from a truth, under ceilings, and the belief that has seen them. */
typedef struct {
    Study *study;
    Belief *belief;
    int count;
    struct {
        double value, factor, weight;
        bool is_censored;
    } rows[MOST_ROWS];
    Random random;
    Arena arena;
    Error error;
} Trial;

static void trial_start(Trial *trial, const char *noise, const char *more, uint64_t seed) {
    *trial =
        (Trial){.study = study_from("model:\n  discount: 0.9\n  periods: 3\n  states: {x: {}}\n"
                                    "  controls: {u: {}}\n  noise: {w: {%s%s}}\n"
                                    "  cost: abs(x + u - w)\n  dynamics: {x: x + u - w}\n",
                                    noise, more)};
    trial->belief =
        belief_create(trial->study->noises, trial->study->model.noises, false, &trial->error);
    assert_ok(trial->belief, trial->error);
    random_start(&trial->random, (RandomKey){seed, 0}, STREAM_DATA, 0);
}

static void trial_free(Trial *trial) {
    belief_free(trial->belief);
    study_free(trial->study);
    arena_free(&trial->arena);
}

/* The ceilings are uniform on a range, and none if that is infinite. */
static void trial_observe(Trial *trial, int count, Interval ceilings, double half_life) {
    const Model *model = &trial->study->model;
    for (trial->count = 0; trial->count < count; trial->count++) {
        Sighting sighting = {&model->steps[trial->count % 3], .from_row = -1};
        const Noise *noise = &trial->study->noises[sighting.step->noises[0]];
        double value = law_draw(&noise->truth, &trial->random),
               share = random_uniform(&trial->random);
        double ceiling = (1 - share) * ceilings.low + share * ceilings.high;
        sighting.is_censored[0] = value >= ceiling;
        sighting.values[0] = value >= ceiling ? noise_least_reaching(noise, ceiling) : value;
        assert_ok(belief_see(trial->belief, model, &sighting, &trial->error), trial->error);
        trial->rows[trial->count].value = smaller(value, ceiling);
        trial->rows[trial->count].is_censored = value >= ceiling;
        trial->rows[trial->count].factor = noise_factor(noise);
        trial->rows[trial->count].weight = exp2(-(count - 1 - trial->count) / half_life);
    }
    assert_ok(belief_update(trial->belief, &trial->error), trial->error);
}

typedef struct {
    Moments first; /* of θ's first entry */
    double reach;  /* the predictive chance to reach a level, in the last period */
    double peak;   /* the highest log-likelihood */
} Sums;

static double log_likelihood(const Case *c, const Trial *trial, const double *theta) {
    double sum = 0;
    for (int i = 0; i < trial->count; i++)
        sum += trial->rows[i].weight *
               log(c->chance(theta, trial->rows[i].factor, trial->rows[i].value,
                             trial->rows[i].is_censored));
    return sum;
}

static Sums sum_over_mesh(const Case *c, const Trial *trial, double level) {
    static double weights[MESH * MESH], thetas[MESH * MESH][2];
    Sums sums = {.peak = -INFINITY};
    int across = c->ranges[1].high > 0 ? MESH : 1, along = across > 1 ? MESH : 10 * MESH;
    for (int k = 0; k < along * across; k++) {
        int places[] = {k % along, k / along};
        for (int i = 0; i < 2; i++)
            thetas[k][i] = c->ranges[i].low +
                           (c->ranges[i].high - c->ranges[i].low) * (places[i] + 0.5) / along;
        double height = log_likelihood(c, trial, thetas[k]);
        sums.peak = c->prior(thetas[k]) > 0 ? larger(height, sums.peak) : sums.peak;
        weights[k] = height + log(c->prior(thetas[k]));
    }
    weights_from_logs(weights, along * across);
    for (int k = 0; k < along * across; k++) {
        moments_add_weighted(&sums.first, thetas[k][0], weights[k]);
        sums.reach += weights[k] * c->chance(thetas[k], trial->rows[2].factor, level, true);
    }
    return sums;
}

static void compare_with_mesh(const Case *c, Trial *trial) {
    enum { DRAWS = 4000 };
    const double level = 8.5, step = 1e-4;
    const Noise *noise = &trial->study->noises[trial->study->model.steps[2].noises[0]];
    const Knowledge *knowledge = trial->belief->about;
    Sums sums = sum_over_mesh(c, trial, level);
    Law law;
    assert_ok(noise_predict(noise, &knowledge->posterior, &trial->arena, &law, &trial->error),
              trial->error);
    assert_near((law_excess(&law, level - step) - law_excess(&law, level + step)) / (2 * step),
                sums.reach, 1e-4);

    double theta[MAX_PARAMETERS], sd = sqrt(sums.first.squares);
    Moments drawn = {0};
    for (int d = 0; d < DRAWS; d++) {
        noise->family->draw(noise, &knowledge->posterior, &trial->random, theta);
        moments_add(&drawn, theta[0]);
    }
    assert_near(drawn.mean, sums.first.mean, 4 * sd / sqrt(DRAWS));
    assert_near(moments_sd(&drawn) / sd, 1, 0.07);

    noise->family->fit(noise, &knowledge->evidence, theta);
    assert_true(log_likelihood(c, trial, theta) > sums.peak - 1e-6);
}

static void censored_posteriors_agree_with_quadrature(void **state UNUSED) {
    static Trial trial;
    for (const Case *c = CASES; c < CASES + COUNT_OF(CASES); c++) {
        trial_start(&trial, c->noise, "", 1);
        trial_observe(&trial, 30, (Interval){4, 11}, INFINITY);
        assert_in_range(trial.belief->about->censored, 5, 25);
        compare_with_mesh(c, &trial);
        trial_free(&trial);
    }
}

static void so_do_those_with_a_factor_and_a_memory(void **state UNUSED) {
    static Trial trial;
    for (const Case *c = CASES; c < CASES + COUNT_OF(CASES); c++)
        for (int is_censored = 0; is_censored < 2; is_censored++) {
            trial_start(&trial, c->noise,
                        c->chance == listed ? ", memory: 25"
                                            : ", memory: 25, factor: {period: [0.6, 1, 1.3]}",
                        2);
            trial_observe(&trial, 36,
                          is_censored ? (Interval){5, 14} : (Interval){INFINITY, INFINITY}, 25);
            compare_with_mesh(c, &trial);
            trial_free(&trial);
        }
}

/* Any smooth function serves; this one is a normal law's log-survival. */
static void condensed_ceilings_keep_their_sum(void **state UNUSED) {
    Random random;
    Error error;
    for (int seed = 0; seed < 20; seed++) {
        Tallies tally = {0};
        Arena arena = {0};
        double sum = 0;
        random_start(&random, (RandomKey){(uint64_t)seed, 0}, STREAM_DATA, 0);
        for (int i = 0, count = 1 << (seed % 14); i < count; i++) {
            TallyRow row = {1 + i % 2,
                            pow(gsl_ran_exponential(&random.gsl, 1), 1 + 0.02 * seed) - 2,
                            random_uniform(&random)};
            assert_ok(tally_add(&tally, row, &error), error);
            sum += row.weight * log(gsl_cdf_ugaussian_Q(row.value / row.factor));
        }
        tally_settle(&tally);
        Tallies few = tally_condense(&tally, &arena);
        assert_in_range(few.count, 1, 200);
        for (const TallyRow *row = few.rows; row < few.rows + few.count; row++)
            sum -= row->weight * log(gsl_cdf_ugaussian_Q(row->value / row->factor));
        assert_near(sum / tally_weight(&tally), 0, 1e-6);
        free(tally.rows);
        arena_free(&arena);
    }
}

/* A ceiling that hides next to nothing sends the conjugate families to the grid. */
static void the_grid_gives_back_a_conjugate_posterior(void **state UNUSED) {
    static Trial trial;
    const double ceilings[] = {[1] = 1, [2] = -40, [3] = -40};
    for (int c = 1; c < COUNT_OF(ceilings); c++) {
        double conjugate[4];
        trial_start(&trial, CASES[c].noise, "", 3);
        trial_observe(&trial, 40, (Interval){INFINITY, INFINITY}, INFINITY);
        const Posterior *posterior = &trial.belief->about->posterior;
        int count = noise_posterior_count(trial.study->noises);
        assert_null(posterior->grid);
        copy(conjugate, posterior->parameters, count);
        assert_ok(belief_observe_censored(trial.belief, 0, ceilings[c], &trial.error) &&
                      belief_update(trial.belief, &trial.error),
                  trial.error);
        assert_non_null(posterior->grid);
        for (int i = 0; i < count; i++)
            assert_near(posterior->parameters[i] / conjugate[i], 1, 1e-3);
        trial_free(&trial);
    }
}

/* Whatever the share of censored rows, down to none that is exact, there is a law. */
static void heavy_censoring_leaves_a_law_above_the_sales(void **state UNUSED) {
    static Trial trial;
    for (int seed = 0; seed < 8; seed++)
        for (const Case *c = CASES; c < CASES + COUNT_OF(CASES); c++) {
            char vague[200];
            snprintf(vague, sizeof vague, "%.*sprior: vague%s",
                     (int)(strstr(c->noise, "prior") - c->noise), c->noise,
                     c->chance == listed ? "" : strstr(c->noise, ", truth"));
            trial_start(&trial, seed % 2 ? vague : c->noise, "", (uint64_t)seed);
            trial_observe(&trial, seed < 4 ? 3 : 60, (Interval){2, seed % 4 < 2 ? 2 : 4}, INFINITY);
            double sales = 0;
            for (int i = 0; i < trial.count; i++)
                sales += trial.rows[i].value / trial.count;
            Law law;
            assert_ok(noise_predict(trial.study->noises, &trial.belief->about->posterior,
                                    &trial.arena, &law, &trial.error),
                      trial.error);
            assert_true(isfinite(law.mean) && law.mean > sales);
            assert_true(law_quantile(&law, 0.01) <= law_quantile(&law, 0.99));
            trial_free(&trial);
        }
}

/* The half-life that `auto` takes, when the level of 150 rows rises by `jump` after 110. */
static double choose_half_life(const Case *c, double jump, double ceiling, uint64_t seed) {
    static Trial trial;
    trial_start(&trial, c->noise, ", memory: auto", seed);
    const Noise *noise = trial.study->noises;
    for (int i = 0; i < 150; i++) {
        double value = law_draw(&noise->truth, &trial.random) + (i < 110 ? 0 : jump);
        Sighting sighting = {trial.study->model.steps, .values = {smaller(value, ceiling)},
                             .is_censored = {value >= ceiling}, .from_row = -1};
        assert_ok(belief_see(trial.belief, &trial.study->model, &sighting, &trial.error),
                  trial.error);
    }
    assert_ok(belief_update(trial.belief, &trial.error), trial.error);
    double half_life = trial.belief->about->half_life;
    trial_free(&trial);
    return half_life;
}

static void auto_forgets_a_level_that_has_changed_and_keeps_one_that_has_not(void **state UNUSED) {
    enum { SEEDS = 10 };
    for (const Case *c = CASES; c->chance != listed; c++)
        for (int is_censored = 0; is_censored < 2; is_censored++) {
            int short_if_steady = 0, short_after_jump = 0;
            for (uint64_t seed = 0; seed < SEEDS; seed++) {
                short_if_steady += choose_half_life(c, 0, is_censored ? 10 : INFINITY, seed) < 20;
                short_after_jump += choose_half_life(c, 12, is_censored ? 18 : INFINITY, seed) < 20;
            }
            assert_in_range(short_if_steady, 0, 3);
            assert_int_equal(short_after_jump, SEEDS);
        }
}

/* The sum of both components' forecasts after last values of 20, which leans on both lags at once.
 */
static double total_forecast(const double *theta) {
    return theta[0] + theta[1] + 20 * (theta[2] + theta[3]);
}

static bool interval_holds_truth(const Study *study, Random *random) {
    enum { ROWS = 100, DRAWS = 400 };
    const Noise *noise = study->noises;
    Error error;
    Belief *belief = belief_create(noise, study->model.noises, false, &error);
    assert_ok(belief, error);
    double pair[4] = {0, 0, study->model.initial[1], study->model.initial[2]},
           drawn[MAX_PARAMETERS];
    for (int row = 0; row < ROWS; row++) {
        law_draw_row(&noise->truth, random, drawn);
        for (int c = 0; c < 2; c++)
            pair[c] = drawn[c] + drawn[2 + c] * pair[2 + c];
        assert_ok(belief_observe_row(belief, 0, pair, &error), error);
        copy(pair + 2, pair, 2);
    }
    assert_ok(belief_update(belief, &error), error);
    int below = 0;
    for (int d = 0; d < DRAWS; d++) {
        noise->family->draw(noise, &belief->about->posterior, random, drawn);
        below += total_forecast(drawn) < total_forecast(noise->truth_parameters);
    }
    belief_free(belief);
    return below >= DRAWS / 40 && below <= DRAWS - DRAWS / 40;
}

/* Within three standard errors of 95%. */
static void the_tied_posteriors_of_a_joint_lag_cover(void **state UNUSED) {
    enum { SETS = 500 };
    static const char *const truths[][2] = {{"normal", "sd: [2, 1]"},
                                            {"lognormal", "sigma: [0.3, 0.3]"}};
    for (int t = 0; t < COUNT_OF(truths); t++) {
        Study *study =
            study_from("model:\n  discount: 0.9\n  states: {x: {}}\n  controls: {u: {}}\n"
                       "  cost: abs(u - v - w)\n  dynamics: {x: 0}\n  noise:\n"
                       "    v, w: {family: %s, lags: 1, prior: vague, truth: {mean: [3, 5], lag: "
                       "[0.6, 0.4], %s, correlation: 0.8}}\n",
                       truths[t][0], truths[t][1]);
        Random random;
        int held = 0;
        random_start(&random, (RandomKey){1, 0}, STREAM_DATA, 0);
        for (int set = 0; set < SETS; set++)
            held += interval_holds_truth(study, &random);
        assert_near((double)held / SETS, 0.95, 3 * sqrt(0.95 * 0.05 / SETS));
        study_free(study);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(censored_posteriors_agree_with_quadrature),
        cmocka_unit_test(so_do_those_with_a_factor_and_a_memory),
        cmocka_unit_test(condensed_ceilings_keep_their_sum),
        cmocka_unit_test(the_grid_gives_back_a_conjugate_posterior),
        cmocka_unit_test(heavy_censoring_leaves_a_law_above_the_sales),
        cmocka_unit_test(auto_forgets_a_level_that_has_changed_and_keeps_one_that_has_not),
        cmocka_unit_test(the_tied_posteriors_of_a_joint_lag_cover),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
