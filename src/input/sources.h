/* The noises that expressions name, as the sources that the model draws from: one for each group of
 * steps in which a noise differs. Those of the first step come first, in the order of the names. */
#ifndef INPUT_SOURCES_H
#define INPUT_SOURCES_H

#include "input/members.h"

/* Keeps the first places for this many names, of which `lagged` take two. */
bool sources_start(Builder *builder, int name_count, int lagged);

/* Reads one entry of `noise`, whose members are the names from `first` on. */
bool sources_read(Builder *builder, const Members *members, int first);

/* Makes room for further sources, in a row. */
bool sources_reserve(Builder *builder, int count, Position at, int *first);

/* Once a source's Noise is complete, fills in the rest about it and its followers. */
void sources_describe(Builder *builder, int lead, NoiseOrigin origin);

int sources_find(const Builder *builder, int name, int period, int regime);

/* Points the names at the sources of the step being read, and lists those in it. */
bool sources_enter(Builder *builder, Step *step);

/* Hands them to the study. */
bool sources_finish(Builder *builder);

#endif
