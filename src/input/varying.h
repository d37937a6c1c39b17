/* Values that differ by period or regime. `by` is a set of Variation flags. It sorts the steps into
 * groups: one for each period, each regime, or each pair of them. */
#ifndef INPUT_VARYING_H
#define INPUT_VARYING_H

#include "input/builder.h"

/* The entry of {period: [...]} or {regime: [...]} for the step being read; any other node as it is.
 * NULL on failure, or if the node is. */
YamlNode *varying_pick(Builder *builder, YamlNode *node);

/* Turns the node into {period: [...]} or {regime: [...]}, and returns the empty list. */
YamlNode *varying_create(Builder *builder, YamlNode *node, Variation kind);

/* What a tree of constants varies by, through such lists or through parameters. */
unsigned varying_within(const Builder *builder, const YamlNode *node);

/* Notes for varying_within that a parameter varies. */
bool varying_note_parameter(Builder *builder, const char *name, unsigned by);

/* The key `by`: period, regime, or a list of both. 0 if it is absent. */
bool read_by(Builder *builder, YamlNode *map, unsigned *by);

int group_count(const Calendar *calendar, unsigned by);
int group_of(const Calendar *calendar, unsigned by, int period, int regime);
int group_first_step(const Calendar *calendar, unsigned by, int group);

#endif
