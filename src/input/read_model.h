/* The `model` of a study file, in the shorthand or in full. */
#ifndef INPUT_READ_MODEL_H
#define INPUT_READ_MODEL_H

#include "input/reader.h"

/* Where a source of noise was written, and in which steps it is seen. */
typedef struct {
    Position at;
    unsigned by; /* Variation flags */
    int period;
} NoiseOrigin;

/* Sets the study's model and noises. The origins last as long as the tree. */
bool read_model(Reader *reader, Node *node, const NoiseOrigin **origins);

/* Whether the solver will see more than one node. */
static inline bool model_has_several_nodes(const Model *model) {
    return calendar_situations(&model->calendar) > 1 || model->recourse > 0;
}

#endif
