/* The states last_NAME, which hold the last value of each noise with a lag. */
#ifndef INPUT_LAST_STATES_H
#define INPUT_LAST_STATES_H

#include "input/builder.h"

/* Once the noises are read: names and declares the states from `first` on. Each starts at the mean
 * that its truth has in the long run, or else at 0. */
bool last_states_declare(Builder *builder, int first);

/* Write those states' bounds and dynamics, for the step that the builder is at. */
void last_states_write_bounds(const Builder *builder, Step *step);
bool last_states_write_dynamics(Builder *builder, Step *step);

#endif
