#include "check/data_check.h"

#include "check/fit.h"
#include "check/order.h"
#include "check/prior.h"

/* Each of six tests may raise a false alarm this often, in all the columns together. That leaves
 * room under 5% for their approximations. */
static const double TEST_LEVEL = 0.005;

/* What is wrong with the prior or the order comes first, since a misfit often follows from it. */
static bool check_series(const Data *data, int name, const Belief *belief, Watch *watch,
                         Arena *arena, Warnings *warnings, Error *error) {
    Sample sample;
    FreeFit *fits;
    if (!watch_allows(watch, error) ||
        !sample_gather(data, name, TEST_LEVEL / data->count, arena, &sample, error) ||
        !watch_allows(watch, error) || !free_fits(&sample, belief, arena, &fits, error))
        return false;
    check_prior(&sample, fits, warnings);
    return watch_allows(watch, error) && check_order(&sample, arena, warnings, error) &&
           watch_allows(watch, error) && check_fit(&sample, fits, warnings, error);
}

bool data_check(const Data *data, const Belief *belief, Watch *watch, Warnings *warnings,
                Error *error) {
    bool ok = true;
    for (int name = 0; ok && name < data->study->model.noise_name_count; name++) {
        Arena arena = {0};
        ok = data->series_of[name] < 0 ||
             check_series(data, name, belief, watch, &arena, warnings, error);
        arena_free(&arena);
    }
    if (ok || !watch_has_struck(watch))
        return ok;
    warnings_add(warnings, WARNING_SOLVER,
                 "there was no time to finish testing the data against the model");
    return true;
}
