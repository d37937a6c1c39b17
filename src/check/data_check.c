#include "check/data_check.h"

#include "check/censoring.h"
#include "check/fit.h"
#include "check/order.h"
#include "check/prior.h"

/* Each of seven tests may raise a false alarm this often, in all the columns together. That leaves
 * room under 5% for their approximations. */
static const double TEST_LEVEL = 0.005;

/* What is wrong with the prior or the order comes first, since a misfit often follows from it. */
static bool check_series(const Data *data, int name, const Belief *belief, double level,
                         Watch *watch, Arena *arena, Warnings *warnings, Error *error) {
    Sample sample, recent;
    FreeFit *fits;
    if (!watch_allows(watch, error) ||
        !sample_gather(data, name, belief, level, arena, &sample, error) ||
        !sample_recent(&sample, arena, &recent, error) || !watch_allows(watch, error) ||
        !free_fits(&recent, belief, arena, &fits, error))
        return false;
    check_prior(&recent, fits, warnings);
    return check_censoring(&recent, name, fits, warnings, error) && watch_allows(watch, error) &&
           check_order(&sample, arena, warnings, error) && watch_allows(watch, error) &&
           check_fit(&recent, fits, warnings, error);
}

static bool has_values(const Data *data, int name) {
    for (int step = 0; step < data->steps; step++)
        if (!isnan(data_row(data, step)[EBOC_STEP_NOISES + name]))
            return true;
    return false;
}

bool data_check(const Data *data, const Belief *belief, Watch *watch, Warnings *warnings,
                Error *error) {
    int names = data->study->model.noise_name_count, columns = 0;
    for (int name = 0; name < names; name++)
        columns += has_values(data, name);
    bool ok = true;
    for (int name = 0; ok && name < names; name++) {
        Arena arena = {0};
        ok = !has_values(data, name) ||
             check_series(data, name, belief, TEST_LEVEL / columns, watch, &arena, warnings, error);
        arena_free(&arena);
    }
    if (ok || !watch_has_struck(watch))
        return ok;
    warnings_add(warnings, WARNING_SOLVER,
                 "there was no time to finish testing the data against the model");
    return true;
}
