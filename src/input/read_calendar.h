/* The keys `periods`, `regimes` and `horizon`. */
#ifndef INPUT_READ_CALENDAR_H
#define INPUT_READ_CALENDAR_H

#include "input/builder.h"

/* All but the transitions. It sets the model's start, as if there were no openings. */
bool read_calendar(Builder *builder, YamlNode *model);

/* Once the parameters and the other noises are known. A row that is learned becomes a noise. */
bool read_transitions(Builder *builder, YamlNode *model);

#endif
