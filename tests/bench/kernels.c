/* Every kernel on 1,000 cuts and 1,024 scenarios, and plain scalar code on the same task. */
#include <stdio.h>

#include "bench.h"
#include "vector/kernel.h"

enum { CUTS = 1000, POINTS = 1024, STATES = 5, REPEATS = 9, CALLS = 10 };

static void contest_plainly(const Contest *contest) {
    for (int j = 0; j < contest->stride; j++) {
        float highest = -INFINITY;
        for (int k = 0; k < contest->count; k++) {
            float value = contest->heights[k];
            for (int i = 0; i < contest->dimension; i++)
                value += contest->rows[k * contest->dimension + i] *
                         contest->points[i * contest->stride + j];
            if (value > highest) {
                highest = value;
                contest->winners[j] = k;
            }
        }
    }
}

static void time_calls(const char *name, void (*run)(const Contest *), const Contest *contest) {
    double started = clock_seconds();
    for (int call = 0; call < CALLS; call++)
        run(contest);
    double seconds = (clock_seconds() - started) / CALLS;
    printf("{\"kernel\": \"%s\", \"seconds\": %.9g, \"flops\": %.6g}\n", name, seconds,
           2.0 * STATES * CUTS * POINTS / seconds);
}

static void draw(float *numbers, int count, Random *random) {
    for (int i = 0; i < count; i++)
        numbers[i] = (float)(random_uniform(random) - 0.5);
}

void bench_kernels(void) {
    static _Alignas(64) float heights[CUTS], slopes[CUTS * STATES], points[STATES * POINTS];
    static _Alignas(64) int32_t winners[POINTS];
    Random random;
    random_start(&random, (RandomKey){1, 0}, STREAM_DATA, 0);
    draw(heights, CUTS, &random);
    draw(slopes, CUTS * STATES, &random);
    draw(points, STATES * POINTS, &random);
    Contest contest = {CUTS, STATES, POINTS, heights, slopes, points, winners};
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        for (const Kernel *const *kernel = kernels; *kernel; kernel++)
            if ((*kernel)->is_supported())
                time_calls((*kernel)->name, (*kernel)->contest, &contest);
        time_calls("scalar", contest_plainly, &contest);
    }
}
