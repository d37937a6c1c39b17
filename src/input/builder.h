/* A model while it is read. Whatever differs by index, period or regime is written once, and read
 * again for each. */
#ifndef INPUT_BUILDER_H
#define INPUT_BUILDER_H

#include "input/reader.h"
#include "model/expression.h"

/* Where a source of noise was written, and in which steps it is seen. */
typedef struct {
    Position at;
    unsigned by; /* Variation flags */
    int period;
} NoiseOrigin;

/* A noise as the expressions name it. It has a source for each group. */
typedef struct {
    unsigned by;
    int *sources;
    YamlNode *entry;
    const struct Member *member;
} NamedNoise;

typedef struct {
    Reader *reader;
    Model *model;
    Scope scope;
    int period, regime;         /* that are being read */
    Names by_period, by_regime; /* the parameters that vary so, without their subscripts */

    double *discounts; /* by step */
    bool discount_varies;
    NamedNoise named[MAX_DIMENSION];

    int first_sources; /* of the first step, that have been given their places */

    /* By source, with room for MAX_NOISES. */
    Noise *noises;
    NoiseShape *shapes;
    NoiseOrigin *origins;
    Interval *ranges;

    int constraint_entries, constraint_count;
    struct Members *constraints;
} Builder;

/* One for each period and regime. */
static inline int builder_steps(const Builder *builder) {
    return builder->model->calendar.periods * builder->model->calendar.regimes;
}

void builder_enter(Builder *builder, int step);

/* Unbinds the indices, and forgets what has varied, so that a later error names neither. */
void builder_leave(Builder *builder);

/* Adds to the error the indices, the period and the regime at which it arose. */
void builder_explain(const Builder *builder);

bool builder_declare(Builder *builder, Symbol symbol, Position at);
bool builder_spend(Builder *builder, size_t bytes, Position at);

/* Fails if anything has varied since builder_leave. */
bool builder_check_fixed(Builder *builder, const YamlNode *node);

#endif
