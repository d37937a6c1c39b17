/* The vector kernel. kernel.c includes it once for each width, with LANES, TARGET, NAMED(name) and
 * LARGER(a, b, a_is_larger) defined. */

typedef double NAMED(Reals) __attribute__((vector_size(8 * LANES), aligned(8), may_alias));
typedef int64_t NAMED(Integers) __attribute__((vector_size(8 * LANES), aligned(8), may_alias));
#define Reals NAMED(Reals)
#define Integers NAMED(Integers)
#define EACH_VECTOR _Pragma("GCC unroll 4") for (int v = 0; v < vectors; v++)

/* `vectors` and `from_table` are constants where this is inlined, so a tile stays in registers. */
TARGET __attribute__((always_inline)) static inline void
NAMED(tile)(const KernelTask *task, int first, const int vectors, const bool from_table) {
    Reals highest[TILE], value[TILE];
    Integers winner[TILE], cut = {0};
    EACH_VECTOR {
        highest[v] = (Reals){0} - INFINITY;
        winner[v] = cut;
    }
    for (int k = 0; k < task->cuts; k++, cut += 1) {
        if (from_table) {
            const Reals *sums = (const Reals *)(task->table + row_at(k, task->stride) + first);
            EACH_VECTOR value[v] = task->heights[k] + sums[v];
        } else {
            const double *slope = task->slopes + row_at(k, task->dimension);
            const double *row = task->points + first;
            EACH_VECTOR value[v] = task->heights[k] + slope[0] * ((const Reals *)row)[v];
            for (int i = 1; i < task->dimension; i++) {
                row += task->stride;
                EACH_VECTOR value[v] += slope[i] * ((const Reals *)row)[v];
            }
        }
        EACH_VECTOR {
            Integers wins = value[v] > highest[v];
            winner[v] = (cut & wins) | (winner[v] & ~wins);
            highest[v] = LARGER(value[v], highest[v], wins);
        }
    }
    EACH_VECTOR {
        ((Reals *)(task->highest + first))[v] = highest[v];
        ((Integers *)(task->winner + first))[v] = winner[v];
    }
}

TARGET static void NAMED(run)(const KernelTask *task) {
    int first = 0;
    for (; first + TILE * LANES <= task->stride; first += TILE * LANES) {
        if (task->table)
            NAMED(tile)(task, first, TILE, true);
        else
            NAMED(tile)(task, first, TILE, false);
    }
    for (; first < task->count; first += LANES)
        NAMED(tile)(task, first, 1, task->table != NULL);
}

#undef EACH_VECTOR
#undef Integers
#undef Reals
#undef LARGER
#undef NAMED
#undef TARGET
#undef LANES
