/* What `eboc solve` prints. */
#ifndef CLI_DECISION_H
#define CLI_DECISION_H

#include "agent/policy.h"

typedef struct {
    const Policy *policy;
    const Belief *belief;
    bool has_recourse; /* in the policy's z */
    double seconds;
} Decision;

bool decision_print(const Decision *decision, bool as_json, Error *error);

#endif
