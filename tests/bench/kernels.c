/* Every kernel on 1,000 cuts and 1,000 scenarios, and the peak that they can be held against. */
#include <stdio.h>

#include "bench.h"
#include "sddp/value/kernel.h"

enum { CUTS = 1000, POINTS = 1000, STATES = 5, REPEATS = 9, CALLS = 10 };
enum { CHAINS = 6, PEAK_STEPS = 2000000 };

/* Independent chains of separate multiplications and additions: the kernels may not fuse them. */
#define DEFINE_PEAK(name, lanes, target)                                                           \
    target static double name(void) {                                                              \
        typedef double Vector __attribute__((vector_size(8 * (lanes))));                           \
        static volatile double one = 1;                                                            \
        Vector factor = (Vector){0} + one, products[CHAINS], sums[CHAINS];                         \
        for (int c = 0; c < CHAINS; c++)                                                           \
            products[c] = sums[c] = (Vector){0} + one;                                             \
        double started = clock_seconds();                                                          \
        for (int step = 0; step < PEAK_STEPS; step++)                                              \
            _Pragma("GCC unroll 6") for (int c = 0; c < CHAINS; c++) {                             \
                products[c] *= factor;                                                             \
                sums[c] += factor;                                                                 \
            }                                                                                      \
        Vector all = {0};                                                                          \
        for (int c = 0; c < CHAINS; c++)                                                           \
            all += products[c] + sums[c];                                                          \
        one = all[0] + all[(lanes)-1] > 0;                                                         \
        return 2.0 * CHAINS * (lanes)*PEAK_STEPS / (clock_seconds() - started);                    \
    }

DEFINE_PEAK(peak_portable, 2, )
#ifdef __x86_64__
DEFINE_PEAK(peak_avx2, 4, __attribute__((target("avx2"))))
DEFINE_PEAK(peak_avx512, 8, __attribute__((target("avx512f"))))
#endif

static double peak_flops(void) {
#ifdef __x86_64__
    if (strcmp(kernel_best()->name, "avx512") == 0)
        return peak_avx512();
    if (strcmp(kernel_best()->name, "avx2") == 0)
        return peak_avx2();
#endif
    return peak_portable();
}

static double *random_numbers(Arena *arena, Random *random, int count) {
    double *numbers = ARENA_NEW(arena, double, count);
    for (int i = 0; numbers && i < count; i++)
        numbers[i] = random_uniform(random) - 0.5;
    return numbers;
}

bool bench_kernels(Error *error) {
    Arena arena = {0};
    Random random;
    random_start(&random, (RandomKey){1, 0}, STREAM_DATA, 0);
    KernelTask task = {.cuts = CUTS, .dimension = STATES, .count = POINTS, .stride = POINTS};
    task.heights = random_numbers(&arena, &random, CUTS);
    task.slopes = random_numbers(&arena, &random, CUTS * STATES);
    task.points = random_numbers(&arena, &random, STATES * POINTS);
    task.highest = ARENA_NEW(&arena, double, POINTS);
    task.winner = ARENA_NEW(&arena, int64_t, POINTS);
    bool ok = !arena.failed || error_no_memory(error);
    for (int repeat = 0; ok && repeat < REPEATS; repeat++)
        for (const Kernel *const *kernel = kernels; *kernel; kernel++) {
            if (!(*kernel)->is_supported())
                continue;
            double started = clock_seconds();
            for (int call = 0; call < CALLS; call++)
                (*kernel)->run(&task);
            double seconds = (clock_seconds() - started) / CALLS;
            printf("{\"kernel\": \"%s\", \"seconds\": %.9g, \"flops\": %.6g, \"peak\": %.6g}\n",
                   (*kernel)->name, seconds, 2.0 * STATES * CUTS * POINTS / seconds, peak_flops());
        }
    arena_free(&arena);
    return ok;
}
