/* Every variant of the kernel agrees with the plain definitions, and with the others to the bit. */
#include <stdlib.h>

#include "support.h"
#include "vector/planes.h"

/* The eight-lane body without its target, so that it runs on processors that lack AVX-512. */
enum { TILE = 4 };
static unsigned bits_of(const int64_t *mask) {
    unsigned bits = 0;
    for (int lane = 0; lane < WIDE; lane++)
        bits |= (unsigned)(mask[lane] & 1) << lane;
    return bits;
}
#define LANES 8
#define TARGET
#define NAMED(name) name##_eight
#define BITS(mask) bits_of((const int64_t *)(Longs[]){mask})
#pragma GCC diagnostic ignored "-Wpsabi"
#include "vector/kernel_lanes.h"

static const Kernel eight = {
    "eight",       NULL,       dot_eight,      add_scaled_eight, largest_eight, highest_eight,
    contest_eight, sift_eight, sum_rows_eight, eliminate_eight,  score_eight};

enum { TRIALS = 100, ROOM = 2048 };

typedef struct {
    Random random;
    bool has_ties;
    const Kernel *kernel;
    _Alignas(64) double a[ROOM], b[ROOM], c[ROOM], d[ROOM], out[ROOM];
} Trial;

/* Small whole numbers make ties, and zeros of both signs. */
static double draw(Trial *trial) {
    double centred = random_uniform(&trial->random) - 0.5;
    return trial->has_ties ? round(3 * centred) : ldexp(centred, random_below(&trial->random, 20));
}

static int up_to(Trial *trial, int most) {
    return 1 + random_below(&trial->random, most);
}

/* `check` leaves in `out` whatever else must be the same for every kernel. */
static void for_each_kernel(void (*check)(Trial *trial)) {
    static Trial trial;
    static double first[ROOM];
    for (int seed = 0; seed < TRIALS; seed++)
        for (int k = -1; k < 0 || kernels[k]; k++) {
            if (k >= 0 && !kernels[k]->is_supported())
                continue;
            trial = (Trial){.has_ties = seed % 2, .kernel = k < 0 ? &eight : kernels[k]};
            random_start(&trial.random, (RandomKey){(uint64_t)seed, 0}, STREAM_DATA, 0);
            for (int i = 0; i < ROOM; i++) {
                trial.a[i] = draw(&trial);
                trial.b[i] = draw(&trial);
            }
            check(&trial);
            if (k < 0)
                copy(first, trial.out, ROOM);
            assert_memory_equal(first, trial.out, sizeof first);
        }
}

static void assert_sums_to(double sum, const double *a, const double *b, int count) {
    double size = 0;
    for (int i = 0; i < count; i++)
        size += fabs(a[i] * b[i]);
    assert_near(sum, dot(a, b, count), 1e-13 * size);
}

static int first_largest(const double *values, int count) {
    int largest = 0;
    for (int i = 1; i < count; i++)
        largest = values[i] > values[largest] ? i : largest;
    return largest;
}

static void check_vectors(Trial *trial) {
    int length = WIDE * up_to(trial, 30), odd = up_to(trial, 40);
    trial->out[0] = trial->kernel->dot(trial->a, trial->b, length);
    assert_sums_to(trial->out[0], trial->a, trial->b, length);
    assert_int_equal(trial->kernel->largest(trial->a, length), first_largest(trial->a, length));
    copy(trial->c, trial->a, 64);
    trial->kernel->add_scaled(trial->a + 1, 0.3, trial->b + 3, odd);
    add_scaled(trial->c + 1, 0.3, trial->b + 3, odd);
    assert_memory_equal(trial->a, trial->c, 64 * sizeof(double));
}

static void check_highest(Trial *trial) {
    Planes planes = {.dimension = up_to(trial, 9)};
    Error error;
    int count = up_to(trial, 70);
    for (int k = 0; k < count + 5; k++)
        assert_ok(planes_add(&planes, trial->a + row_at(k, 10), draw(trial), &error), error);
    planes_truncate(&planes, count);
    planes.kernel = trial->kernel;
    int highest = planes_highest(&planes, trial->b, trial->out);
    for (int k = 0; k < count; k++)
        assert_near(trial->out[k], planes_height(&planes, k, trial->b), trial->has_ties ? 0 : 1e-3);
    assert_int_equal(highest, first_largest(trial->out, count));
    planes_free(&planes);
}

static void check_contest(Trial *trial) {
    static _Alignas(64) float heights[64], rows[64 * 128], points[8 * 128];
    static _Alignas(64) int32_t winners[128];
    Contest contest = {up_to(trial, 40),
                       up_to(trial, 7),
                       WIDE_FLOATS * up_to(trial, 8),
                       heights,
                       rows,
                       up_to(trial, 2) == 1 ? points : NULL,
                       winners};
    for (int i = 0; i < COUNT_OF(rows); i++)
        rows[i] = (float)draw(trial);
    for (int i = 0; i < COUNT_OF(points); i++) {
        heights[i % 64] = (float)trial->a[i];
        points[i] = (float)trial->b[i];
    }
    trial->kernel->contest(&contest);
    for (int j = 0; j < contest.stride; j++) {
        for (int k = 0; k < contest.count; k++) {
            float value = heights[k] + (contest.points ? 0 : rows[k * contest.stride + j]);
            for (int i = 0; contest.points && i < contest.dimension; i++)
                value += rows[k * contest.dimension + i] * points[i * contest.stride + j];
            trial->c[k] = value;
        }
        assert_int_equal(winners[j], first_largest(trial->c, contest.count));
    }
}

static void check_sift(Trial *trial) {
    int length = WIDE * up_to(trial, 20), survivors[WIDE * 20], expected = 0;
    double places[] = {0.25, 0.75}, levels[] = {draw(trial), draw(trial)};
    int count = trial->kernel->sift(trial->a, trial->b, length, places, levels, survivors);
    for (int k = 0; k < length; k++) {
        double rise = trial->b[k] - trial->a[k];
        if (trial->a[k] + places[0] * rise > levels[0] ||
            trial->a[k] + places[1] * rise > levels[1])
            assert_int_equal(survivors[expected++], k);
    }
    assert_int_equal(count, expected);
}

static void check_sum_rows(Trial *trial) {
    int width = WIDE * up_to(trial, 3), count = up_to(trial, 50);
    int32_t chosen[50];
    for (int j = 0; j < count; j++) {
        chosen[j] = random_below(&trial->random, 60);
        copy(trial->c + row_at(j, width), trial->a + row_at(chosen[j], width), width);
        add_scaled(trial->d, trial->b[j], trial->a + row_at(chosen[j], width), width);
    }
    trial->out[width] =
        trial->kernel->sum_rows(trial->a, width, chosen, trial->b, trial->b, count, trial->out);
    assert_memory_equal(trial->out, trial->d, (size_t)width * sizeof(double));
    assert_sums_to(trial->out[width], trial->c, trial->b, count * width);
}

/* The lines must give the same values once the two variables have changed places. */
static void check_pivot(Trial *trial) {
    int length = WIDE * up_to(trial, 4), lines = up_to(trial, 20);
    int line = up_to(trial, lines) - 1, slot = up_to(trial, length) - 1;
    for (int i = 0; i < lines * length; i++)
        trial->out[i] = round(8 * random_uniform(&trial->random)) - 4;
    trial->out[line * length + slot] = 2;
    for (int j = 0; j < length; j++)
        trial->b[j] = round(8 * random_uniform(&trial->random));
    for (int i = 0; i < lines; i++)
        trial->c[i] = dot(trial->out + row_at(i, length), trial->b, length);
    trial->kernel->eliminate(trial->out, lines, length, line, slot, 0, trial->d);
    double entering = trial->b[slot];
    trial->b[slot] = trial->c[line];
    trial->c[line] = entering;
    for (int i = 0; i < lines; i++)
        assert_true(dot(trial->out + row_at(i, length), trial->b, length) == trial->c[i]);
}

static void check_scores(Trial *trial) {
    int length = WIDE * up_to(trial, 10);
    for (int j = 0; j < length; j++) {
        trial->c[j] = random_below(&trial->random, 2);
        trial->d[j] = random_below(&trial->random, 2);
    }
    trial->kernel->score(trial->a, -1, trial->b, trial->c, trial->d, 0.5, length, trial->out);
    for (int j = 0; j < length; j++) {
        bool rises = -trial->a[j] > 0, may_move = (rises ? trial->c : trial->d)[j] > 0;
        double price = larger(0, rises ? trial->b[j] : -trial->b[j]);
        assert_true(trial->out[j] == (may_move ? fabs(trial->a[j]) / (price + 0.5) : 0));
    }
}

static void sums_and_maxima_of_vectors(void **state UNUSED) {
    for_each_kernel(check_vectors);
    for_each_kernel(check_sum_rows);
}

static void the_highest_plane_at_one_point_and_at_many(void **state UNUSED) {
    for_each_kernel(check_highest);
    for_each_kernel(check_contest);
    for_each_kernel(check_sift);
}

static void the_steps_of_the_simplex_method(void **state UNUSED) {
    for_each_kernel(check_pivot);
    for_each_kernel(check_scores);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sums_and_maxima_of_vectors),
        cmocka_unit_test(the_highest_plane_at_one_point_and_at_many),
        cmocka_unit_test(the_steps_of_the_simplex_method),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
