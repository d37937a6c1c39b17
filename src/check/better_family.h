/* Other families to suggest for a sample that its own does not fit. */
#ifndef CHECK_BETTER_FAMILY_H
#define CHECK_BETTER_FAMILY_H

#include "base/text.h"
#include "check/shape.h"

/* Fits each family that can give every value, and names those that do much better than `present`,
 * the best first. The phrase may stay empty. */
bool better_families(const Sample *sample, const FreeFit *fits, const Shape *present, Phrase *names,
                     Error *error);

#endif
