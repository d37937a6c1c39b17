/* Every kernel gives the same bits as the plain definition. */
#include "sddp/value/kernel.h"
#include "support.h"

/* The eight-lane body without its target, so that it runs on processors that lack AVX-512. */
enum { TILE = 4 };
#define LANES 8
#define TARGET
#define NAMED(name) name##_eight
#define LARGER(a, b, mask) (Reals)(((Integers)(a) & (mask)) | ((Integers)(b) & ~(mask)))
#include "sddp/value/kernel_lanes.h"

/* Small whole numbers make ties, and zeros of both signs. */
static double *random_numbers(Arena *arena, Random *random, size_t count, bool with_ties) {
    double *numbers = ARENA_NEW(arena, double, count);
    for (size_t i = 0; i < count; i++) {
        double centred = random_uniform(random) - 0.5;
        numbers[i] = with_ties ? round(3 * centred) : ldexp(centred, random_below(random, 20));
    }
    return numbers;
}

static double height(const KernelTask *task, int k, int j) {
    double sum = task->heights[k];
    if (task->table)
        return sum + task->table[row_at(k, task->stride) + j];
    for (int i = 0; i < task->dimension; i++)
        sum += task->slopes[row_at(k, task->dimension) + i] *
               task->points[row_at(i, task->stride) + j];
    return sum;
}

static void assert_finds_the_highest(void (*run)(const KernelTask *), const KernelTask *task) {
    fill(task->highest, NAN, (size_t)task->stride);
    memset(task->winner, -1, (size_t)task->stride * sizeof *task->winner);
    run(task);
    for (int j = 0; j < task->count; j++) {
        int winner = 0;
        for (int k = 1; k < task->cuts; k++)
            if (height(task, k, j) > height(task, winner, j))
                winner = k;
        double highest = height(task, winner, j);
        assert_int_equal(task->winner[j], winner);
        assert_memory_equal(&task->highest[j], &highest, sizeof highest);
    }
}

static void all_kernels_give_the_same_bits(void **state UNUSED) {
    Random random;
    random_start(&random, (RandomKey){1, 0}, STREAM_DATA, 0);
    for (int trial = 0; trial < 4 * 105; trial++) {
        Arena arena = {0};
        bool ties = trial % 2;
        KernelTask task = {.cuts = 1 + random_below(&random, 40),
                           .dimension = 1 + random_below(&random, 7),
                           .count = 1 + trial / 4};
        task.stride = kernel_stride(task.count);
        task.heights = random_numbers(&arena, &random, (size_t)task.cuts, ties);
        task.slopes = random_numbers(&arena, &random, row_at(task.cuts, task.dimension), ties);
        task.points = random_numbers(&arena, &random, row_at(task.dimension, task.stride), ties);
        if (trial % 4 >= 2)
            task.table = random_numbers(&arena, &random, row_at(task.cuts, task.stride), ties);
        task.highest = ARENA_NEW(&arena, double, task.stride);
        task.winner = ARENA_NEW(&arena, int64_t, task.stride);
        for (const Kernel *const *kernel = kernels; *kernel; kernel++)
            if ((*kernel)->is_supported())
                assert_finds_the_highest((*kernel)->run, &task);
        assert_finds_the_highest(run_eight, &task);
        arena_free(&arena);
    }
}

static void the_best_kernel_is_the_first_supported(void **state UNUSED) {
    assert_true(kernel_best()->is_supported());
    for (const Kernel *const *kernel = kernels; *kernel != kernel_best(); kernel++)
        assert_false((*kernel)->is_supported());
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(all_kernels_give_the_same_bits),
        cmocka_unit_test(the_best_kernel_is_the_first_supported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
