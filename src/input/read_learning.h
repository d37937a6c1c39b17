/* The keys of a noise that say how its observations differ from plain draws of one law: `factor`,
 * `memory` and `ceiling`. */
#ifndef INPUT_READ_LEARNING_H
#define INPUT_READ_LEARNING_H

#include "input/noise_entry.h"

#define LEARNING_KEYS "factor", "memory", "ceiling"

/* In the step that the builder is at. The noise's family and prior are already read. */
bool read_learning(const NoiseEntry *entry, Noise *noise);

/* A StepReader, once the variables are declared. */
bool read_ceilings(Builder *builder, void *context, Step *step);

#endif
