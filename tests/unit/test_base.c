/* Random streams, estimates, small numerics, memory and text. */
#include <stdlib.h>

#include "support.h"

#include "base/utf8.h"
#include "base/warning.h"
#include "study/record.h"

/* The first answer in Random123's table for philox4x64 with ten rounds. */
static void the_zero_stream_is_philox(void **state UNUSED) {
    static const uint64_t block[] = {0x16554d9eca36314c, 0xdb20fe9d672d0fdc, 0xd7e772cee186176b,
                                     0x7e68b68aec7ba23b};
    Random random;
    random_start(&random, (RandomKey){0, 0}, STREAM_DATA, 0);
    for (int i = 3; i >= 0; i--)
        assert_int_equal(gsl_rng_get(&random.gsl), block[i] >> 32);
}

static void every_part_of_a_name_gives_an_independent_stream(void **state UNUSED) {
    enum { STREAMS = 6, DRAWS = 20000 };
    Random streams[STREAMS];
    random_start(&streams[0], (RandomKey){1, 0}, STREAM_DATA, 0);
    random_start(&streams[1], (RandomKey){1 + (UINT64_C(1) << 40), 0}, STREAM_DATA, 0);
    random_start(&streams[2], (RandomKey){0, 1}, STREAM_DATA, 0);
    random_start(&streams[3], (RandomKey){1, WHOLE_STUDY}, STREAM_DATA, 0);
    random_start(&streams[4], (RandomKey){1, 0}, STREAM_BELIEF, 0);
    random_start(&streams[5], (RandomKey){1, 0}, STREAM_DATA, 1);
    static double scores[STREAMS][DRAWS];
    for (int s = 0; s < STREAMS; s++) {
        for (int i = 0; i < DRAWS; i++)
            scores[s][i] = sqrt(12) * (random_uniform(&streams[s]) - 0.5);
        assert_near(sum_of(scores[s], DRAWS) / DRAWS, 0, 4 / sqrt(DRAWS));
        for (int other = 0; other <= s; other++)
            assert_near(dot(scores[s], scores[other], DRAWS) / DRAWS, s == other, 4 / sqrt(DRAWS));
    }
}

static void choices_follow_their_weights(void **state UNUSED) {
    enum { DRAWS = 40000 };
    static const double weights[] = {0, 0.2, 0, 0.8, 0};
    double chosen[5] = {0}, below[5] = {0};
    Random random;
    random_start(&random, (RandomKey){1, 0}, STREAM_DATA, 0);
    for (int i = 0; i < DRAWS; i++) {
        chosen[random_choice(&random, weights, 5)] += 1.0 / DRAWS;
        below[random_below(&random, 5)] += 1.0 / DRAWS;
    }
    for (int i = 0; i < 5; i++) {
        assert_near(chosen[i], weights[i], weights[i] > 0 ? 0.008 : 0);
        assert_near(below[i], 0.2, 0.008);
    }
}

/* Σ γ^t = 1/(1 − γ) on every path, and Σ t γ^t = γ/(1 − γ)² in the mean. */
static void a_horizon_is_unbiased(void **state UNUSED) {
    static const double discounts[] = {0.05, 0.6, 0.9, 0.99};
    Random random;
    random_start(&random, (RandomKey){1, 0}, STREAM_DATA, 0);
    for (int d = 0; d < COUNT_OF(discounts); d++) {
        double discount = discounts[d];
        Moments sums = {0};
        for (int path = 0; path < 20000; path++) {
            Horizon horizon = horizon_draw(discount, &random);
            double total = 0, sum = 0;
            for (int step = 0; step < horizon.steps; step++) {
                double weight = horizon_weight(&horizon, step);
                total += weight;
                sum += step * weight;
            }
            assert_near(total, 1 / (1 - discount), 1e-10);
            moments_add(&sums, sum);
        }
        assert_near(sums.mean, discount / pow(1 - discount, 2), 4 * moments_standard_error(&sums));
        assert_true(pow(discount, horizon_truncated(discount)) <= 1e-5);
    }
}

static void moments_give_students_interval(void **state UNUSED) {
    Moments moments = {0};
    assert_true(isnan(moments_mean(&moments)));
    moments_add(&moments, 1e9 + 1);
    assert_true(isnan(moments_estimate(&moments).high));
    moments_add(&moments, 1e9 + 2);
    moments_add(&moments, 1e9 + 3);
    assert_near(moments_sd(&moments), 1, 1e-9);
    assert_near(moments_estimate(&moments).high, 1e9 + 2 + 4.302653 / sqrt(3), 1e-5);
}

static double cosine(double x, void *context UNUSED) {
    return cos(x);
}

static void roots_maxima_and_weights(void **state UNUSED) {
    numeric_setup();
    assert_near(find_root(cosine, NULL, (Interval){0, 3}, 1e-13), M_PI / 2, 1e-12);
    assert_true(isnan(find_root(cosine, NULL, (Interval){0, 1}, 1e-13)));
    assert_near(find_maximum(cosine, NULL, (Interval){-1, 2}, 50), 0, 1e-7);
    assert_near(find_maximum(cosine, NULL, (Interval){1, 2}, 50), 1, 1e-9);
    double weights[] = {-5000, -5000 + log(3), -INFINITY};
    weights_from_logs(weights, 3);
    assert_near(weights[1], 0.75, 1e-12);
    assert_near(weights[2], 0, 0);
}

static void an_impossible_size_fails_cleanly(void **state UNUSED) {
    Arena arena = {0};
    assert_string_equal(arena_format(&arena, "%s-%d", "a", 12), "a-12");
    assert_false(arena.failed);
    assert_null(ARENA_NEW(&arena, double, SIZE_MAX / 4));
    assert_true(arena.failed);
    arena_free(&arena);
    assert_false(arena.failed);

    Doubles array = {0};
    Error error;
    for (int i = 0; i < 100; i++)
        assert_ok(doubles_append(&array, (double[]){i, i}, 2, &error), error);
    assert_false(doubles_reserve(&array, SIZE_MAX / sizeof(double) + 2, &error));
    assert_int_equal(error.status, EBOC_NO_MEMORY);
    assert_near(sum_of(array.items, (int)array.count), 9900, 0);
    free(array.items);
}

static void numbers_survive_text(void **state UNUSED) {
    static const char *const bad[] = {"",    "-",   ".",     "1e", "0x10",
                                      "nan", "inf", "1e999", " 1", "1,5"};
    double value;
    for (int i = 0; i < COUNT_OF(bad); i++)
        assert_false(text_to_number(bad[i], &value));
    Random random;
    random_start(&random, (RandomKey){1, 0}, STREAM_DATA, 0);
    for (int exponent = -1000; exponent < 1000; exponent++) {
        double number = ldexp(random_uniform(&random) - 0.5, exponent);
        assert_true(text_to_number(text_from_number(number).text, &value) && value == number);
    }
    assert_string_equal(text_from_number(0.1).text, "0.1");
}

static void messages_are_built_and_cut_short(void **state UNUSED) {
    Phrase phrase = {0};
    for (int i = 0; i < 300; i++)
        phrase_list(&phrase, "%d", i);
    assert_memory_equal(phrase.text, "0, 1, 2", 7);
    assert_string_equal(phrase.text + sizeof phrase.text - 4, "...");
    Error error;
    error_set(&error, EBOC_BAD_INPUT, "cause");
    error_prefix(&error, "line %d", 3);
    assert_string_equal(error.message, "line 3: cause");
    Nearest nearest = {.word = "Discont"};
    nearest_offer(&nearest, "cost");
    nearest_offer(&nearest, "discount");
    assert_string_equal(nearest.best, "discount");
}

static void broken_characters_are_mended(void **state UNUSED) {
    static const char *const cases[][2] = {
        {"a\u00e9\u6771\U0001F600", "a\u00e9\u6771\U0001F600"},
        {"\u6771\xE4\xBA", "\u6771"},
        {"'\u6771\xF0\x9F\x98'", "'\u6771?'"},
        {"caf\xE9.yaml", "caf?.yaml"},
        {"\xC0\x80 \xED\xA0\x80 \xF4\x90.", "?? ??? ??."},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        char text[32] = {0};
        memcpy(text, cases[i][0], strlen(cases[i][0]));
        utf8_mend(text);
        assert_string_equal(text, cases[i][1]);
    }
}

/* For text whose characters beyond ASCII all have three bytes. */
static void assert_whole_characters(const char *text) {
    size_t high = 0;
    for (const char *c = text; *c; c++)
        high += (unsigned char)*c >= 0x80;
    assert_true(high > 0 && high % 3 == 0);
}

static void no_message_is_cut_within_a_character(void **state UNUSED) {
    enum { CHARACTERS = 600 };
    for (size_t shift = 0; shift < 3; shift++) {
        char text[3 * CHARACTERS + 3] = "ab";
        for (size_t i = 0; i < CHARACTERS; i++)
            memcpy(text + shift + 3 * i, "\u6771", sizeof "\u6771");
        Error error;
        error_set(&error, EBOC_BAD_INPUT, "'%.60s' is wrong", text);
        assert_whole_characters(error.message);
        error_prefix(&error, "%s", text);
        assert_whole_characters(error.message);
        Warnings warnings = {0};
        warnings_add(&warnings, WARNING_SOLVER, "%s", text);
        assert_whole_characters(warnings.items[0].message);
        Phrase phrase = {0};
        phrase_list(&phrase, "%s", text);
        phrase_list(&phrase, "more");
        assert_whole_characters(phrase.text);
        assert_string_equal(strchr(phrase.text, '.'), "...");
        Record *record = record_create(&(Layout){0}, &error);
        record_fail(record, text);
        assert_whole_characters(record_reason(record));
        free(record);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_zero_stream_is_philox),
        cmocka_unit_test(every_part_of_a_name_gives_an_independent_stream),
        cmocka_unit_test(choices_follow_their_weights),
        cmocka_unit_test(a_horizon_is_unbiased),
        cmocka_unit_test(moments_give_students_interval),
        cmocka_unit_test(roots_maxima_and_weights),
        cmocka_unit_test(an_impossible_size_fails_cleanly),
        cmocka_unit_test(numbers_survive_text),
        cmocka_unit_test(messages_are_built_and_cut_short),
        cmocka_unit_test(broken_characters_are_mended),
        cmocka_unit_test(no_message_is_cut_within_a_character),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
