#include "sddp/value/kernel.h"

#include <math.h>

#include "base/numeric.h"

/* Vectors in flight at once, enough to hide the latency of an addition. */
enum { TILE = 4 };

static bool always(void) {
    return true;
}

static void run_scalar(const KernelTask *task) {
    for (int j = 0; j < task->count; j++) {
        double highest = -INFINITY;
        int winner = 0;
        for (int k = 0; k < task->cuts; k++) {
            double value = task->heights[k];
            if (task->table)
                value += task->table[row_at(k, task->stride) + j];
            else
                for (int i = 0; i < task->dimension; i++)
                    value += task->slopes[row_at(k, task->dimension) + i] *
                             task->points[row_at(i, task->stride) + j];
            if (value > highest) {
                highest = value;
                winner = k;
            }
        }
        task->highest[j] = highest;
        task->winner[j] = winner;
    }
}

static const Kernel scalar = {"scalar", always, run_scalar};

/* Two lanes are what every 64-bit processor has: SSE2, NEON, VSX. */
#define LANES 2
#define TARGET
#define NAMED(name) name##_portable
#define LARGER(a, b, mask) (Reals)(((Integers)(a) & (mask)) | ((Integers)(b) & ~(mask)))
#include "sddp/value/kernel_lanes.h"

static const Kernel portable = {"portable", always, run_portable};

#ifdef __x86_64__
#include <immintrin.h>

#define LANES 4
#define TARGET __attribute__((target("avx2")))
#define NAMED(name) name##_avx2
#define LARGER(a, b, mask) _mm256_max_pd(a, b)
#include "sddp/value/kernel_lanes.h"

#define LANES 8
#define TARGET __attribute__((target("avx512f")))
#define NAMED(name) name##_avx512
#define LARGER(a, b, mask) _mm512_max_pd(a, b)
#include "sddp/value/kernel_lanes.h"

static bool has_avx2(void) {
    return __builtin_cpu_supports("avx2");
}

static bool has_avx512(void) {
    return __builtin_cpu_supports("avx512f");
}

static const Kernel avx2 = {"avx2", has_avx2, run_avx2};
static const Kernel avx512 = {"avx512", has_avx512, run_avx512};

const Kernel *const kernels[] = {&avx512, &avx2, &portable, &scalar, NULL};
#else
const Kernel *const kernels[] = {&portable, &scalar, NULL};
#endif

const Kernel *kernel_best(void) {
    const Kernel *const *kernel = kernels;
    while (!(*kernel)->is_supported())
        kernel++;
    return *kernel;
}
