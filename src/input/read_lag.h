/* The key `lags`, and the truth of such a noise. */
#ifndef INPUT_READ_LAG_H
#define INPUT_READ_LAG_H

#include "input/noise_entry.h"

/* Of a noise's entry, which may be NULL or malformed: that is refused when it is read. */
bool read_has_lag(Reader *reader, YamlNode *entry, bool *has_lag);

/* Replaces a family by its form with a lag, or fails if it or the entry's other keys allow none. */
bool lag_family(const NoiseEntry *entry, Noise *noise);

/* In the layout of belief/lag.h. */
bool read_lag_truth(const NoiseEntry *entry, YamlNode *map, const Family *family, double **theta);

#endif
