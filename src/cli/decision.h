/* What `eboc solve` prints. */
#ifndef CLI_DECISION_H
#define CLI_DECISION_H

#include "agent/policy.h"

bool decision_print(const Policy *policy, const Belief *belief, double seconds, bool as_json,
                    Error *error);

#endif
