/* Counter-based random streams. A stream is a pure function of what names it. */
#ifndef BASE_RANDOM_H
#define BASE_RANDOM_H

#include <gsl/gsl_rng.h>
#include <stdint.h>

/* Results depend on these numbers: add to the end. */
typedef enum {
    STREAM_DATA,
    STREAM_BELIEF,
    STREAM_PAIRING,
    STREAM_TRAINING,
    STREAM_EVALUATION,
    STREAM_REGRET,
    STREAM_STATIONARY,
    STREAM_OCCUPANCY,
    STREAM_BOOTSTRAP,
    STREAM_DATA_ERROR,
} Purpose;

typedef struct {
    uint64_t seed, replication;
} RandomKey;

/* The replication number of work that belongs to the whole study. */
#define WHOLE_STUDY UINT64_MAX

typedef struct {
    uint64_t key[2], counter[4], buffer[4];
    int buffered;
} PhiloxState;

/* `gsl` points into the struct, so a Random is started in place and never copied. */
typedef struct {
    gsl_rng gsl;
    PhiloxState state;
} Random;

/* `index` tells apart streams with one purpose, such as those of two noises. */
void random_start(Random *random, RandomKey key, Purpose purpose, uint64_t index);

/* Uniform on the open interval (0, 1). */
double random_uniform(Random *random);

/* Uniform on 0 … count − 1. */
int random_below(Random *random, int count);

/* An index drawn in proportion to `weights`, which sum to one. */
int random_choice(Random *random, const double *weights, int count);

#endif
