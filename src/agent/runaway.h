/* Refuses a lag under which a noise grows faster than the discount falls. The value may then be
 * infinite, and the cuts would bound nothing. */
#ifndef AGENT_RUNAWAY_H
#define AGENT_RUNAWAY_H

#include "belief/law.h"
#include "model/model.h"

/* The laws need not be complete. */
bool runaway_check(const Model *model, const Law *laws, Error *error);

#endif
