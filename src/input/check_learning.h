/* What a study needs of its noises, checked before any work. */
#ifndef INPUT_CHECK_LEARNING_H
#define INPUT_CHECK_LEARNING_H

#include "input/read_model.h"

bool check_learning(const Study *study, const NoiseOrigin *origins, Error *error);

#endif
