/* The kernel. kernel.c includes it once for each width, with LANES, TARGET, NAMED(name) and
 * BITS(mask), which gives a bit for each lane. */

typedef double NAMED(Reals) __attribute__((vector_size(8 * LANES), may_alias));
typedef int64_t NAMED(Longs) __attribute__((vector_size(8 * LANES), may_alias));
typedef float NAMED(Floats) __attribute__((vector_size(8 * LANES), may_alias));
typedef int32_t NAMED(Ints) __attribute__((vector_size(8 * LANES), may_alias));
#define Reals NAMED(Reals)
#define Longs NAMED(Longs)
#define Floats NAMED(Floats)
#define Ints NAMED(Ints)
#define INLINED TARGET __attribute__((always_inline)) static inline
#define EACH(count) _Pragma("GCC unroll 8") for (int v = 0; v < (count); v++)
#define AT(pointer) (*(Reals *)(pointer))
#define PICK(mask, Mask, a, b) (((Mask)(a) & (mask)) | ((Mask)(b) & ~(mask)))

/* Of WIDE partial sums. */
INLINED double NAMED(total)(const Reals *sums) {
    double lanes[WIDE];
    memcpy(lanes, sums, sizeof lanes);
    return ((lanes[0] + lanes[4]) + (lanes[2] + lanes[6])) +
           ((lanes[1] + lanes[5]) + (lanes[3] + lanes[7]));
}

TARGET static double NAMED(dot)(const double *a, const double *b, int length) {
    Reals sums[WIDE / LANES] = {0};
    for (int i = 0; i < length; i += WIDE)
        EACH(WIDE / LANES) sums[v] += ((const Reals *)(a + i))[v] * ((const Reals *)(b + i))[v];
    return NAMED(total)(sums);
}

TARGET static void NAMED(add_scaled)(double *y, double factor, const double *x, int length) {
    typedef double Unaligned __attribute__((vector_size(8 * LANES), aligned(8), may_alias));
    int i = 0;
    for (; i + LANES <= length; i += LANES)
        *(Unaligned *)(y + i) += factor * *(const Unaligned *)(x + i);
    for (int v = 0; v < (length & (LANES - 1)); v++)
        y[i + v] += factor * x[i + v];
}

/* Each lane's highest value so far, and where its vector began. */
typedef struct {
    Reals value;
    Longs start;
} NAMED(Leaders);

INLINED void NAMED(challenge)(NAMED(Leaders) * leaders, Reals value, int start) {
    Longs wins = value > leaders->value;
    leaders->start = PICK(wins, Longs, (Longs){0} + start, leaders->start);
    leaders->value = (Reals)PICK(wins, Longs, value, leaders->value);
}

INLINED int NAMED(winner)(const NAMED(Leaders) * leaders) {
    double top = -INFINITY;
    int winner = INT32_MAX;
    EACH(LANES) top = larger(leaders->value[v], top);
    EACH(LANES)
    winner = smaller_int(winner, ((int)leaders->start[v] + v) | (leaders->value[v] < top) << 30);
    return winner;
}

TARGET static int NAMED(largest)(const double *values, int length) {
    NAMED(Leaders) leaders = {(Reals){0} - INFINITY, {0}};
    for (int i = 0; i < length; i += LANES)
        NAMED(challenge)(&leaders, AT(values + i), i);
    return NAMED(winner)(&leaders);
}

INLINED int NAMED(highest_of)(const double *blocks, int count, const double *x, const int dimension,
                              double *heights) {
    NAMED(Leaders) leaders = {(Reals){0} - INFINITY, {0}};
    for (int k = 0; k < count; k += WIDE, blocks += row_at(1 + dimension, WIDE)) {
        Reals sums[WIDE / LANES];
        EACH(WIDE / LANES) sums[v] = AT(blocks + row_at(v, LANES));
        for (int i = 0; i < dimension; i++) {
            const double *row = blocks + row_at(1 + i, WIDE);
            EACH(WIDE / LANES) sums[v] += x[i] * AT(row + row_at(v, LANES));
        }
        EACH(WIDE / LANES) NAMED(challenge)(&leaders, sums[v], k + v * LANES);
        if (heights)
            memcpy(heights + k, sums, sizeof sums);
    }
    return NAMED(winner)(&leaders);
}

/* A loop of a known length unrolls. */
TARGET static int NAMED(highest)(const double *blocks, int count, const double *x, int dimension,
                                 double *heights) {
    switch (dimension) {
    case 2:
        return NAMED(highest_of)(blocks, count, x, 2, heights);
    case 3:
        return NAMED(highest_of)(blocks, count, x, 3, heights);
    case 4:
        return NAMED(highest_of)(blocks, count, x, 4, heights);
    default:
        return NAMED(highest_of)(blocks, count, x, dimension, heights);
    }
}

/* `vectors` is a constant where this is inlined, so that a tile of points stays in registers. */
INLINED void NAMED(tile)(const Contest *contest, int first, const int vectors) {
    Floats highest[TILE], value[TILE];
    Ints winners[TILE];
    EACH(vectors) {
        highest[v] = (Floats){0} - INFINITY;
        winners[v] = (Ints){0};
    }
    for (int k = 0; k < contest->count; k++) {
        if (contest->points) {
            const float *slope = contest->rows + row_at(k, contest->dimension);
            const float *points = contest->points + first;
            EACH(vectors) value[v] = contest->heights[k] + slope[0] * ((const Floats *)points)[v];
            for (int i = 1; i < contest->dimension; i++) {
                points += contest->stride;
                EACH(vectors) value[v] += slope[i] * ((const Floats *)points)[v];
            }
        } else {
            const Floats *row =
                (const Floats *)(contest->rows + row_at(k, contest->stride) + first);
            EACH(vectors) value[v] = contest->heights[k] + row[v];
        }
        EACH(vectors) {
            Ints wins = value[v] > highest[v];
            winners[v] = PICK(wins, Ints, (Ints){0} + k, winners[v]);
            highest[v] = (Floats)PICK(wins, Ints, value[v], highest[v]);
        }
    }
    EACH(vectors)((Ints *)(contest->winners + first))[v] = winners[v];
}

TARGET static void NAMED(contest)(const Contest *contest) {
    int first = 0, lanes = 2 * LANES;
    for (; first + TILE * lanes <= contest->stride; first += TILE * lanes)
        NAMED(tile)(contest, first, TILE);
    for (; first + 2 * lanes <= contest->stride; first += 2 * lanes)
        NAMED(tile)(contest, first, 2);
    if (first < contest->stride)
        NAMED(tile)(contest, first, 1);
}

TARGET static int NAMED(sift)(const double *first, const double *last, int length,
                              const double *places, const double *levels, int *survivors) {
    int count = 0;
    for (int k = 0; k < length; k += LANES) {
        Reals start = AT(first + k), rise = AT(last + k) - start;
        unsigned passes =
            BITS((start + places[0] * rise > levels[0]) | (start + places[1] * rise > levels[1]));
        for (; passes != 0; passes &= passes - 1)
            survivors[count++] = k + __builtin_ctz(passes);
    }
    return count;
}

TARGET static double NAMED(sum_rows)(const double *rows, int width, const int32_t *chosen,
                                     const double *weights, const double *factors, int count,
                                     double *sum) {
    Reals products[WIDE / LANES] = {0};
    for (int i = 0; i < width; i += WIDE) {
        Reals sums[WIDE / LANES] = {0};
        for (int j = 0; j < count; j++) {
            const Reals *row = (const Reals *)(rows + row_at(chosen[j], width) + i);
            EACH(WIDE / LANES) sums[v] += weights[j] * row[v];
            EACH(WIDE / LANES)
            products[v] += row[v] * ((const Reals *)(factors + row_at(j, width) + i))[v];
        }
        EACH(WIDE / LANES)((Reals *)(sum + i))[v] = sums[v];
    }
    return NAMED(total)(products);
}

TARGET static int NAMED(eliminate)(double *tableau, int lines, int length, int line, int slot,
                                   double zero, double *column) {
    double *solved = tableau + row_at(line, length), inverse = 1 / solved[slot];
    int changed = 0;
    for (int other = 0; other < lines; other++) {
        double entry = tableau[row_at(other, length) + slot];
        column[other] = fabs(entry) > zero ? entry : 0;
    }
    for (int j = 0; j < length; j += LANES)
        AT(solved + j) *= -inverse;
    for (int other = 0; other < lines; other++) {
        double *target = tableau + row_at(other, length), factor = column[other];
        if (other == line)
            continue;
        for (int j = 0; factor != 0 && j < length; j += LANES)
            AT(target + j) += factor * AT(solved + j);
        target[slot] = factor * inverse;
        changed += factor != 0;
    }
    solved[slot] = inverse;
    return changed;
}

TARGET static void NAMED(score)(const double *row, double sign, const double *prices,
                                const double *may_rise, const double *may_fall, double slack,
                                int length, double *scores) {
    for (int j = 0; j < length; j += LANES) {
        Reals entry = sign * AT(row + j);
        Longs rises = entry > 0;
        Reals direction = (Reals)PICK(rises, Longs, AT(may_rise + j), -AT(may_fall + j));
        Reals size = direction * entry, price = direction * AT(prices + j);
        price = (Reals)((Longs)price & (price > 0));
        AT(scores + j) = size / (price + slack);
    }
}

#undef PICK
#undef AT
#undef EACH
#undef INLINED
#undef Ints
#undef Floats
#undef Longs
#undef Reals
#undef BITS
#undef NAMED
#undef TARGET
#undef LANES
