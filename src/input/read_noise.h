/* One source of noise: its family, its prior and its truth. */
#ifndef INPUT_READ_NOISE_H
#define INPUT_READ_NOISE_H

#include "input/members.h"

/* How far from 1 the sum of rounded probabilities may be. */
#define PROBABILITY_SLACK 1e-3

typedef struct {
    Builder *builder;
    const Members *members;
    Node *node;
    bool is_joint;
    unsigned by;
    int member; /* that is being read; 0 if they are joint */
} NoiseEntry;

static inline int entry_dimension(const NoiseEntry *entry) {
    return entry->is_joint ? entry->members->count : 1;
}

/* In the step that the builder is at. The noise's names and followers are already set. */
bool read_noise(const NoiseEntry *entry, Noise *noise);

bool prior_is_vague(const Node *prior);

bool check_limits(Reader *reader, const Node *node, const Key *key, double value,
                  bool low_is_allowed);

#endif
