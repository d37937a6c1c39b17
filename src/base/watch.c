#include "base/watch.h"

#include "base/numeric.h"

bool watch_allows(Watch *watch, Error *error) {
    if (!watch)
        return true;
    if ((watch->poll && watch->poll(watch->context)) || clock_seconds() >= watch->deadline)
        watch->has_struck = true;
    return !watch->has_struck || FAIL(error, EBOC_NUMERICAL_FAILURE, "it was stopped early");
}
