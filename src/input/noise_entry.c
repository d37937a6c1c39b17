#include "input/noise_entry.h"

bool check_limits(Reader *reader, const YamlNode *node, const Key *key, double value,
                  bool low_is_allowed) {
    Interval limits = key->limits;
    if ((value > limits.low || (low_is_allowed && value == limits.low)) && value <= limits.high)
        return true;
    if (value > limits.high)
        return REFUSE(node->at, reader->error, "%s must be at most %g, but is %g", key->name,
                      limits.high, value);
    return REFUSE(node->at, reader->error, "%s must be %s %g, but is %g", key->name,
                  low_is_allowed ? "at least" : "above", limits.low, value);
}
