/* The checks of data against a model: how often they cry wolf, and what they find. DATA_SETS=1000
 * prints the table of docs/checks.md. */
#include <stdio.h>
#include <stdlib.h>

#include "belief/joint_law.h"
#include "check/data_check.h"
#include "input_support.h"

#define WEEK "periods: [mon, tue, wed, thu, fri, sat, sun]"
#define KIND(kind) (1u << WARNING_##kind)

/* Consecutive days, drawn from a model's truth. */
typedef struct {
    Study *study;
    Data data;
    double *rows, *marks;
    Interval ceilings; /* of the first noise, from the first row to the last; none if {0} */
    Random random;
    Watch *watch;
    Warnings warnings;
    Arena arena;
} Trial;

static Trial *trial_create(const char *calendar, const char *noise, int rows) {
    Trial *trial = calloc(1, sizeof *trial);
    if (!trial)
        fail_at(__FILE__, __LINE__, "out of memory");
    numeric_setup();
    trial->study = study_from("model:\n  %s\n  discount: 0.9\n  states: {x: {initial: 0}}\n"
                              "  controls: {u: {}}\n  noise:\n    %s\n  cost: abs(x + u - w)\n"
                              "  dynamics: {x: x + u - w}\n",
                              calendar, noise);
    const Model *model = &trial->study->model;
    int width = data_width(trial->study);
    trial->rows = ARENA_NEW(&trial->arena, double, row_at(rows, width));
    trial->marks = ARENA_NEW(&trial->arena, double, row_at(rows, model->noise_name_count));
    trial->data = (Data){trial->study, "trial", rows, trial->rows, trial->marks};
    assert_false(trial->arena.failed);
    for (int step = 0; step < rows; step++)
        copy(trial->rows + row_at(step, width),
             (double[]){step % model->calendar.periods, -1, step > 0, NAN, 7, step % 7},
             EBOC_STEP_NOISES);
    random_start(&trial->random, (RandomKey){1, 0}, STREAM_DATA, 0);
    return trial;
}

static void trial_free(Trial *trial) {
    study_free(trial->study);
    arena_free(&trial->arena);
    free(trial);
}

/* Of the first noise. */
static double *value_at(Trial *trial, int step) {
    return trial->rows + row_at(step, data_width(trial->study)) + EBOC_STEP_NOISES;
}

static void set_cycle(Trial *trial, int cycle) {
    for (int step = 0; step < trial->data.steps; step++)
        trial->rows[row_at(step, data_width(trial->study)) + EBOC_STEP_CYCLE] = cycle;
}

static void trial_draw(Trial *trial) {
    const Model *model = &trial->study->model;
    for (int step = 0; step < trial->data.steps; step++) {
        const int *noises = model->steps[data_situation(&trial->data, step)].noises;
        double drawn[2] = {0};
        for (int n = 0; n < model->noise_name_count;
             n += 1 + trial->study->noises[noises[n]].followers)
            law_draw_row(&trial->study->noises[noises[n]].truth, &trial->random, drawn + n);
        if (model->last_states)
            drawn[0] += drawn[1] * (step > 0 ? *value_at(trial, step - 1) : model->initial[1]);
        copy(value_at(trial, step), drawn, model->noise_name_count);
        Interval range = trial->ceilings;
        double ceiling = range.low + (range.high - range.low) * step / trial->data.steps;
        trial->marks[step] = range.high > 0 && *value_at(trial, step) >= ceiling;
        if (trial->marks[step] != 0)
            *value_at(trial, step) = ceiling;
    }
}

/* A bit for each kind of warning. */
static unsigned trial_check(Trial *trial) {
    Error error;
    Belief *belief = belief_create(trial->study->noises, trial->study->model.noises, false, &error);
    assert_ok(belief, error);
    assert_ok(data_teach(&trial->data, 0, belief, &error), error);
    trial->warnings.count = 0;
    assert_ok(belief_update(belief, &error) &&
                  data_check(&trial->data, belief, trial->watch, &trial->warnings, &error),
              error);
    belief_free(belief);
    unsigned kinds = 0;
    for (int w = 0; w < trial->warnings.count; w++)
        kinds |= 1u << trial->warnings.items[w].kind;
    return kinds;
}

static const struct {
    const char *label, *calendar, *noise;
    Interval ceilings;
} TRUE_MODELS[] = {
    {"exponential", "",
     .noise = "w: {family: exponential, prior: {shape: 1, rate: 1}, truth: {mean: 10}}"},
    {"poisson, mean 20", "",
     .noise = "w: {family: poisson, prior: {shape: 1, rate: 0.01}, truth: {mean: 20}}"},
    {"poisson, mean 0.1", "", .noise = "w: {family: poisson, prior: vague, truth: {mean: 0.1}}"},
    {"poisson, mean 0.01", "", .noise = "w: {family: poisson, prior: vague, truth: {mean: 0.01}}"},
    {"negative_binomial, mean 20, sd 9", "",
     .noise = "w: {family: negative_binomial, prior: {mean: [1, 50], sd: [1, 30]}, truth: {mean: "
              "20, sd: "
              "9}}"},
    {"negative_binomial, mean 1, sd 2", "",
     .noise = "w: {family: negative_binomial, prior: vague, truth: {mean: 1, sd: 2}}"},
    {"normal", "",
     .noise =
         "w: {family: normal, prior: {mean: 5, count: 1, shape: 2, scale: 8}, truth: {mean: 5, sd: "
         "2}}"},
    {"gamma, shape 4", "",
     .noise = "w: {family: gamma, prior: {shape: [1, 20], scale: [0.1, 10]}, truth: {shape: 4, "
              "scale: 2}}"},
    {"gamma, shape 0.3", "",
     .noise = "w: {family: gamma, prior: vague, truth: {shape: 0.3, scale: 2}}"},
    {"lognormal, at the edge of its prior", "",
     .noise =
         "w: {family: lognormal, prior: {mu: [0, 2], sigma: [0.1, 1]}, truth: {mu: 2, sigma: 1}}"},
    {"discrete", "",
     .noise = "w: {family: discrete, values: [0, 1, 5], prior: {counts: [1, 1, 1]}, "
              "truth: {probabilities: [0.7, 0.2, 0.1]}}"},
    {"uniform", "", .noise = "w: {family: uniform, truth: {min: 1, max: 3}}"},
    {"joint normal", "",
     .noise = "w, v: {family: normal, prior: {mean: [0, 0], count: 0.1, shape: 1, scale: [2, 2]}, "
              "truth: {mean: [1, 2], sd: [1, 2], correlation: 0.6}}"},
    {"joint lognormal", "",
     .noise = "w, v: {family: lognormal, prior: vague, truth: {mu: [1, 2], sigma: [1, 0.5], "
              "correlation: "
              "0.6}}"},
    {"poisson by weekday", WEEK,
     .noise = "w: {family: poisson, prior: {shape: 1, rate: 0.01}, "
              "truth: {mean: {period: [8, 7, 9, 10, 30, 60, 0.2]}}}"},
    {"normal by weekday", WEEK,
     .noise = "w: {family: normal, prior: vague, truth: {mean: {period: [8, 7, 9, 10, 30, 60, 1]}, "
              "sd: {period: [1, 1, 2, 2, 5, 9, 1]}}}"},
    {"poisson, mean 20, under a shelf that rises from 16 to 30", "",
     .noise = "w: {family: poisson, prior: vague, truth: {mean: 20}}", .ceilings = {16, 30}},
    {"exponential, mean 10, under one from 2 to 25", "",
     .noise = "w: {family: exponential, prior: vague, truth: {mean: 10}}", .ceilings = {2, 25}},
    {"poisson with a factor", WEEK,
     .noise = "w: {family: poisson, prior: vague, truth: {mean: 3}, factor: {period: [1, 1, 1, 1, "
              "2, 4, 0.1]}}"},
    {"poisson, mean 0.3, with a memory", "",
     .noise = "w: {family: poisson, prior: vague, truth: {mean: 0.3}, memory: 13}"},
    {"lognormal with a lag", "",
     .noise =
         "w: {family: lognormal, lags: 1, prior: vague, truth: {mean: 4, lag: 0.6, sigma: 0.3}}"},
    {"normal with `memory: auto`", "",
     .noise = "w: {family: normal, prior: vague, truth: {mean: 5, sd: 1}, memory: auto}"},
};

/* Every other data set has no calendar. */
static int count_false_alarms(int model, int rows, int sets) {
    Trial *trial = trial_create(TRUE_MODELS[model].calendar, TRUE_MODELS[model].noise, rows);
    int alarms = 0;
    trial->ceilings = TRUE_MODELS[model].ceilings;
    for (int set = 0; set < sets; set++) {
        set_cycle(trial, set % 2 ? 0 : 7);
        trial_draw(trial);
        alarms += (trial_check(trial) & ~KIND(CENSORING)) != 0; /* a tail may truly be open */
    }
    trial_free(trial);
    return alarms;
}

/* A small count can hold each model only to 5% plus three standard errors, but holds their total.
 */
static void data_from_the_model_seldom_draw_a_warning(void **state UNUSED) {
    const char *asked = getenv("DATA_SETS");
    int sets = asked ? (int)strtol(asked, NULL, 10) : 50, totals[2] = {0};
    double most = 0.05 * sets + (sets < 1000 ? 3 * sqrt(0.05 * 0.95 * sets) : 0);
    for (int m = 0; m < COUNT_OF(TRUE_MODELS); m++) {
        int alarms[] = {count_false_alarms(m, 20, sets), count_false_alarms(m, 500, sets)};
        if (asked)
            printf("| %s | %.1f%% | %.1f%% |\n", TRUE_MODELS[m].label, 100.0 * alarms[0] / sets,
                   100.0 * alarms[1] / sets);
        for (int size = 0; size < 2; size++) {
            assert_in_range(alarms[size], 0, most);
            totals[size] += alarms[size];
        }
    }
    for (int size = 0; size < 2; size++)
        assert_in_range(totals[size], 0, 0.05 * sets * COUNT_OF(TRUE_MODELS));
}

static void expect(Trial *trial, unsigned kinds, const char *words) {
    assert_int_equal(trial_check(trial), kinds);
    if (words)
        assert_holds(trial->warnings.items[0].message, words);
    trial_free(trial);
}

static Trial *drawn(const char *calendar, const char *noise, int rows) {
    Trial *trial = trial_create(calendar, noise, rows);
    trial_draw(trial);
    return trial;
}

static void a_wrong_family_is_found(void **state UNUSED) {
    static const char *const cases[][2] = {
        {"poisson, truth: {family: negative_binomial, mean: 20, sd: 7}", "negative_binomial"},
        {"poisson, truth: {data: [19, 20, 21]}", "times its mean"},
        {"exponential, truth: {family: gamma, shape: 2, scale: 1}", "'family: gamma'"},
        {"normal, truth: {family: lognormal, mu: 0, sigma: 0.7}", "'family: lognormal'"},
        {"gamma, truth: {family: uniform, min: 0, max: 9}", "does not fit the gamma"},
        {"lognormal, truth: {family: exponential, mean: 3}", "does not fit the lognormal"},
        {"negative_binomial, truth: {data: [0, 9, 10, 11, 12]}", "belief: empirical"},
    };
    for (int c = 0; c < COUNT_OF(cases); c++) {
        char noise[200];
        snprintf(noise, sizeof noise, "w: {prior: vague, family: %s}", cases[c][0]);
        expect(drawn("", noise, 300), KIND(FIT), cases[c][1]);
    }
}

static void only_a_family_that_fits_better_is_suggested(void **state UNUSED) {
    const char *skewed = "w: {by: period, prior: vague, family: normal, truth: {family: lognormal, "
                         "mu: 0, sigma: 0.7}}";
    expect(drawn(WEEK, skewed, 700), KIND(FIT), "try 'family: lognormal'");
    Trial *trial = drawn(WEEK, skewed, 700);
    *value_at(trial, 2) = -0.1;
    expect(trial, KIND(FIT), "try a method");
    expect(drawn("",
                 "w: {prior: vague, family: negative_binomial, truth: {data: [0, 0, 0, 0, 0, 0, 0, "
                 "0, 750, 1250]}}",
                 300),
           KIND(FIT), "try a method");
    expect(drawn("", "w: {prior: vague, family: poisson, truth: {data: [0, 0, 1]}}", 300),
           KIND(FIT), "try a method");
    expect(
        drawn(
            "",
            "w: {prior: vague, family: normal, truth: {family: negative_binomial, mean: 2, sd: 4}}",
            300),
        KIND(FIT), "try 'family: negative_binomial'");
}

#define NORMAL "w: {family: normal, prior: vague, truth: {mean: 50, sd: 3}}"

static void the_tests_stop_when_time_is_up_and_say_so(void **state UNUSED) {
    Trial *trial = drawn("", "w: {prior: vague, family: poisson, truth: {data: [0, 40]}}", 300);
    trial->watch = &(Watch){.deadline = -INFINITY};
    expect(trial, KIND(SOLVER), "no time to finish testing");
}

static void rounding_is_no_misfit(void **state UNUSED) {
    Trial *trial = trial_create("", NORMAL, 2000);
    trial_draw(trial);
    for (int i = 0; i < 2000; i++)
        *value_at(trial, i) = round(*value_at(trial, i));
    expect(trial, 0, NULL);
}

static Trial *with_busy_saturdays(const char *calendar, const char *noise) {
    Trial *trial = drawn(calendar, noise, 210);
    for (int i = 5; i < 210; i += 7)
        *value_at(trial, i) += 4;
    return trial;
}

static void a_cycle_is_found_unless_the_noise_is_learned_by_period(void **state UNUSED) {
    expect(with_busy_saturdays("", NORMAL), KIND(CYCLE), "(sat); give the model '" WEEK "'");
    expect(with_busy_saturdays(WEEK, NORMAL), KIND(CYCLE), "give the noise 'by: period'");
    expect(with_busy_saturdays(
               WEEK, "w: {family: normal, by: period, prior: vague, truth: {mean: 50, sd: 3}}"),
           0, NULL);
    Trial *undated = with_busy_saturdays("", NORMAL);
    set_cycle(undated, 0);
    expect(undated, KIND(CYCLE), "'periods: 7'");
}

static void a_trend_and_a_memory_are_told_apart(void **state UNUSED) {
    Trial *trial = trial_create("", NORMAL, 300);
    trial_draw(trial);
    for (int i = 0; i < 300; i++)
        *value_at(trial, i) -= 0.02 * i;
    expect(trial, KIND(TREND), "falls");
    for (int sign = -1; sign <= 1; sign += 2) {
        trial = trial_create("", NORMAL, 300);
        trial_draw(trial);
        for (int i = 1; i < 300; i++)
            *value_at(trial, i) += sign * 0.6 * (*value_at(trial, i - 1) - 50);
        expect(trial, KIND(AUTOCORRELATION), sign > 0 ? "is 0." : "is -0.");
    }
}

static Trial *rising(const char *memory) {
    char noise[200];
    snprintf(noise, sizeof noise, "w: {family: normal, prior: vague, truth: {mean: 50, sd: 3}%s}",
             memory);
    Trial *trial = drawn("", noise, 300);
    for (int i = 0; i < 300; i++)
        *value_at(trial, i) += 0.03 * i;
    return trial;
}

static void a_trend_is_quiet_once_a_memory_follows_it(void **state UNUSED) {
    expect(rising(""), KIND(TREND), "'memory: auto'");
    expect(rising(", memory: 300"), KIND(TREND), "shorten");
    expect(rising(", memory: 13"), 0, NULL);
    expect(rising(", memory: auto"), 0, NULL);
}

static void censoring_hides_no_misfit(void **state UNUSED) {
    Trial *trial = trial_create(
        "", "w: {prior: vague, family: exponential, truth: {family: gamma, shape: 3, scale: 2}}",
        300);
    trial->ceilings = (Interval){3, 30};
    trial_draw(trial);
    expect(trial, KIND(FIT), "try 'family: gamma'");
}

static void a_prior_that_keeps_the_data_out_is_found(void **state UNUSED) {
    static const char *const cases[][2] = {
        {"w: {family: gamma, prior: {shape: [1, 3], scale: [1, 4]}, truth: {shape: 9, scale: 2}}",
         "the range is [1, 3]"},
        {"w: {family: poisson, prior: {shape: 500, rate: 100}, truth: {mean: 9}}", "overrules"},
        {"w: {family: discrete, values: [1, 2], prior: {counts: [900, 100]}}", "the chance of"},
        {"w, v: {family: normal, prior: {mean: [0, 0], count: 100, shape: 100, scale: [100, 100]}, "
         "truth: {mean: [0, 3], sd: [1, 1]}}",
         "the data of v"},
    };
    for (int c = 0; c < COUNT_OF(cases); c++)
        expect(drawn("", cases[c][0], 50), KIND(PRIOR_RANGE), cases[c][1]);
}

static void equal_missing_and_few_values_draw_nothing(void **state UNUSED) {
    for (int rows = 2; rows < 60; rows *= 3) {
        Trial *trial = trial_create("", NORMAL, rows);
        for (int i = 0; i < rows; i++)
            *value_at(trial, i) = i % 3 == 2 ? NAN : 4;
        expect(trial, 0, NULL);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(data_from_the_model_seldom_draw_a_warning),
        cmocka_unit_test(a_wrong_family_is_found),
        cmocka_unit_test(only_a_family_that_fits_better_is_suggested),
        cmocka_unit_test(the_tests_stop_when_time_is_up_and_say_so),
        cmocka_unit_test(rounding_is_no_misfit),
        cmocka_unit_test(a_cycle_is_found_unless_the_noise_is_learned_by_period),
        cmocka_unit_test(a_trend_and_a_memory_are_told_apart),
        cmocka_unit_test(a_trend_is_quiet_once_a_memory_follows_it),
        cmocka_unit_test(censoring_hides_no_misfit),
        cmocka_unit_test(a_prior_that_keeps_the_data_out_is_found),
        cmocka_unit_test(equal_missing_and_few_values_draw_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
