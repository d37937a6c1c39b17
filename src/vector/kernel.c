#include "vector/kernel.h"

#include <math.h>
#include <stdlib.h>

#include "base/numeric.h"

bool vector_reserve(Vector *vector, size_t count, size_t size, Error *error) {
    enum { LINE = WIDE * sizeof(double) };
    if (vector->items && count * size <= vector->bytes)
        return true;
    size_t bytes = ((count * size + vector->bytes / 2) / LINE + 1) * LINE;
    char *items = aligned_alloc(LINE, bytes);
    if (!items)
        return error_no_memory(error);
    if (vector->items)
        memcpy(items, vector->items, vector->bytes);
    memset(items + vector->bytes, 0, bytes - vector->bytes);
    free(vector->items);
    *vector = (Vector){items, bytes};
    return true;
}

/* Vectors in flight at once, enough to hide the latency of an addition. */
enum { TILE = 4 };

#define KERNEL(name, is_supported)                                                                 \
    static const Kernel name = {                                                                   \
        #name,           is_supported,     dot_##name,     add_scaled_##name,                      \
        largest_##name,  highest_##name,   contest_##name, sift_##name,                            \
        sum_rows_##name, eliminate_##name, score_##name}

static bool always(void) {
    return true;
}

/* Two lanes are what every 64-bit processor has: SSE2, NEON, VSX. */
#define LANES 2
#define TARGET
#define NAMED(name) name##_portable
#define BITS(mask) (unsigned)(((mask)[0] & 1) | ((mask)[1] & 2))
#include "vector/kernel_lanes.h"

KERNEL(portable, always);

#ifdef __x86_64__
#include <immintrin.h>

#define LANES 4
#define TARGET __attribute__((target("avx2")))
#define NAMED(name) name##_avx2
#define BITS(mask) (unsigned)_mm256_movemask_pd((__m256d)(mask))
#include "vector/kernel_lanes.h"

#define LANES 8
#define TARGET __attribute__((target("avx512f,avx512dq")))
#define NAMED(name) name##_avx512
#define BITS(mask) _mm512_movepi64_mask((__m512i)(mask))
#include "vector/kernel_lanes.h"

static bool has_avx2(void) {
    return __builtin_cpu_supports("avx2");
}

static bool has_avx512(void) {
    return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
}

KERNEL(avx2, has_avx2);
KERNEL(avx512, has_avx512);

const Kernel *const kernels[] = {&avx512, &avx2, &portable, NULL};
#else
const Kernel *const kernels[] = {&portable, NULL};
#endif

const Kernel *kernel_best(void) {
    for (const Kernel *const *kernel = kernels; *kernel; kernel++)
        if ((*kernel)->is_supported())
            return *kernel;
    return &portable;
}
