/* Expressions and constants, for the index, period and regime that are being read. */
#ifndef INPUT_READ_VALUES_H
#define INPUT_READ_VALUES_H

#include "input/builder.h"

/* These take {period: [...]} and {regime: [...]} too. They fail on a NULL node. */
bool read_expression(Builder *builder, YamlNode *node, ExpressionKind kind, Expression *expression);
bool read_constant(Builder *builder, YamlNode *node, double *value);
bool read_constants(Builder *builder, YamlNode *node, int least, int most, double **values,
                    int *count);

/* Leaves the infinite `*limit` as it is if the node is NULL, or spells it. */
bool read_limit(Builder *builder, YamlNode *node, double *limit);

#endif
