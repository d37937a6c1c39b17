#include "sddp/train/pace.h"

#include <math.h>

#include "base/numeric.h"

/* A lift needs the slopes that passes find, and only a lift can show that it pays again. So each
 * keeps a part of the work. */
static const Interval LEADS = {1.0 / 16, 4};

/* One pass carries a value down a whole horizon, which leaves a lift little to do. */
Pace pace_start(Reading now, bool has_horizon) {
    return (Pace){now, .lead = has_horizon ? LEADS.low : 1};
}

/* Before the first lift, each cut is taken to cost it as much as an iteration. */
bool pace_calls_for_lift(const Pace *pace, Reading now, int cuts, int iterations) {
    double passes = now.work - pace->mark.work;
    double per_cut =
        pace->work_per_cut > 0 ? pace->work_per_cut : passes / larger_int(1, iterations);
    return pace->lead * passes >= per_cut * cuts;
}

/* A lift also keeps old cuts of use, which shows only in later passes, so its gain counts double.
 * One reading is noisy, and moves the lead by at most that factor too. */
static const double LIFT_FACTOR = 2;

void pace_note_lift(Pace *pace, Reading before, Reading after, int cuts) {
    double of_passes = larger(0, before.value - pace->mark.value) / (before.work - pace->mark.work);
    double of_lift = larger(0, after.value - before.value) / (after.work - before.work);
    double lead = LIFT_FACTOR * of_lift / of_passes;
    if (!isnan(lead))
        pace->lead = clamp(
            clamp(lead, (Interval){pace->lead / LIFT_FACTOR, pace->lead * LIFT_FACTOR}), LEADS);
    pace->work_per_cut = (after.work - before.work) / cuts;
    pace->mark = after;
}
