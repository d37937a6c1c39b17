/* A model's steps, and what both of its forms put in them: `constraints` and `final_cost`. */
#ifndef INPUT_READ_STEPS_H
#define INPUT_READ_STEPS_H

#include "input/builder.h"

/* Writes some fields of a step, in memory of their own. */
typedef bool StepReader(Builder *builder, void *context, Step *step);

enum { MOST_STEP_READERS = 5 };

/* Runs each reader for each period and regime. If one meets nothing that varies, all steps share
 * what it wrote for the first. Then sets the variables' widest bounds. The list ends with NULL. */
bool read_steps(Builder *builder, StepReader *const *readers, void *context, Position at);

/* Expands the loops. The list may be NULL. */
bool prepare_constraints(Builder *builder, YamlNode *list);

/* Leaves room for `spare` more. */
bool read_constraints(Builder *builder, int spare, Step *step);

/* Adds it to the cost of the horizon's last step. */
bool read_final_cost(Builder *builder, YamlNode *node);

#endif
