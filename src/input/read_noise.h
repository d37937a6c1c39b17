/* One source of noise: its family, its prior and its truth. */
#ifndef INPUT_READ_NOISE_H
#define INPUT_READ_NOISE_H

#include "input/noise_entry.h"

/* How far from 1 the sum of rounded probabilities may be. */
#define PROBABILITY_SLACK 1e-3

/* In the step that the builder is at. The noise's names and followers are already set. */
bool read_noise(const NoiseEntry *entry, Noise *noise);

bool prior_is_vague(const YamlNode *prior);

#endif
