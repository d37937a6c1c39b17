#include "base/random.h"

#include <Random123/philox.h>
#include <string.h>

static uint64_t philox_next(PhiloxState *state) {
    if (state->buffered == 0) {
        philox4x64_ctr_t counter;
        philox4x64_key_t key;
        memcpy(counter.v, state->counter, sizeof counter.v);
        memcpy(key.v, state->key, sizeof key.v);
        philox4x64_ctr_t block = philox4x64(counter, key);
        memcpy(state->buffer, block.v, sizeof block.v);
        state->counter[0]++;
        state->buffered = 4;
    }
    return state->buffer[--state->buffered];
}

static unsigned long philox_get(void *state) {
    return (unsigned long)(philox_next(state) >> 32);
}

static double philox_get_double(void *state) {
    return ((double)(philox_next(state) >> 12) + 0.5) * 0x1p-52;
}

/* There is no `set`: gsl_rng_set would use only 32 bits of a seed. */
static const gsl_rng_type philox_type = {
    .name = "philox4x64",
    .max = UINT32_MAX,
    .size = sizeof(PhiloxState),
    .get = philox_get,
    .get_double = philox_get_double,
};

void random_start(Random *random, RandomKey key, Purpose purpose, uint64_t index) {
    random->state =
        (PhiloxState){.key = {key.seed, key.replication}, .counter = {0, purpose, index}};
    random->gsl = (gsl_rng){.type = &philox_type, .state = &random->state};
}

double random_uniform(Random *random) {
    return philox_get_double(&random->state);
}

int random_below(Random *random, int count) {
    return (int)(philox_next(&random->state) % (uint64_t)count);
}

int random_choice(Random *random, const double *weights, int count) {
    double left = random_uniform(random);
    int chosen = 0;
    for (int i = 0; i < count && left > 0; i++) {
        if (weights[i] > 0)
            chosen = i;
        left -= weights[i];
    }
    return chosen;
}
