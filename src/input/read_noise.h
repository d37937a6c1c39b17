/* One noise of a study file: its family, its prior and its truth. */
#ifndef INPUT_READ_NOISE_H
#define INPUT_READ_NOISE_H

#include "input/reader.h"

/* The noise's names are already set. */
bool read_noise(Reader *reader, Node *node, Noise *noise);

#endif
