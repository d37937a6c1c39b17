/* One key under `noise`, while it is read. */
#ifndef INPUT_NOISE_ENTRY_H
#define INPUT_NOISE_ENTRY_H

#include "input/members.h"

typedef struct {
    Builder *builder;
    const Members *members;
    YamlNode *node;
    bool is_joint, has_lag;
    unsigned by, learned_by; /* the second leaves out what only its factor varies by */
    int member;              /* that is being read; 0 if they are joint */
} NoiseEntry;

static inline int entry_dimension(const NoiseEntry *entry) {
    return entry->is_joint ? entry->members->count : 1;
}

bool check_limits(Reader *reader, const YamlNode *node, const Key *key, double value,
                  bool low_is_allowed);

#endif
