#include "check/order.h"

#include <math.h>

#include "check/tails.h"
#include "table/calendar.h"

/* With fewer degrees of freedom, no order is rare enough to tell. */
enum { LEAST_FREEDOM = 7 };

/* A long history proves effects that are too small to change a decision. One must explain this
 * share of the ranks' variance. */
static const double LEAST_SHARE = 0.01;

/* Rows with no calendar may be quarters, days, months, hours or weeks. */
static const int USUAL_CYCLES[] = {4, 7, 12, 24, 52};

typedef struct {
    const Sample *sample;
    double *scores, *times; /* both sum to 0 in each group */
    double *residuals;      /* of the scores from their line in time */
    double freedom;
    double negligible; /* a sum of squares that is only rounding */
    Moments *cells;    /* scratch, for each group or each place in a cycle */
} Ranks;

typedef struct {
    int length;
    enum { BY_COUNTING, BY_PERIOD, BY_CALENDAR } placing;
    const char *const *names; /* or NULL */
} Cycle;

static void centre_in_cells(const Ranks *ranks, const int *cell_of, int cells, double *values) {
    memset(ranks->cells, 0, (size_t)cells * sizeof *ranks->cells);
    for (int i = 0; i < ranks->sample->count; i++)
        moments_add(&ranks->cells[cell_of[i]], values[i]);
    for (int i = 0; i < ranks->sample->count; i++)
        values[i] -= ranks->cells[cell_of[i]].mean;
}

/* Ties share their mean rank. Each group's scores have a variance of 1, unless all are equal. */
static void score_ranks(Ranks *ranks) {
    const Sample *sample = ranks->sample;
    for (int i = 0; i < sample->count; i++) {
        const Group *group = &sample->groups[sample->group_of[i]];
        double value = sample->values[i];
        int below = count_below(group->ascending, group->count, value), end = below + 1;
        if (end < group->count && group->ascending[end] == value)
            end = count_below(group->ascending, group->count, nextafter(value, INFINITY));
        ranks->scores[i] = below + end;
        ranks->times[i] = sample->steps[i];
    }
    centre_in_cells(ranks, sample->group_of, sample->group_count, ranks->scores);
    for (int i = 0; i < sample->count; i++) {
        const Moments *cell = &ranks->cells[sample->group_of[i]];
        ranks->scores[i] = cell->squares > 0 ? ranks->scores[i] / moments_sd(cell) : 0;
    }
    for (int g = 0; g < sample->group_count; g++)
        ranks->freedom += ranks->cells[g].squares > 0 ? ranks->cells[g].count - 1 : 0;
    ranks->negligible = 1e-9 * ranks->freedom;
    for (int i = 0; i < sample->count; i++)
        ranks->times[i] *= ranks->cells[sample->group_of[i]].squares > 0;
    centre_in_cells(ranks, sample->group_of, sample->group_count, ranks->times);
}

/* Adds up, for each row, the scores of its group on one side of it and their weights. */
static void sweep(Ranks *ranks, int direction, double *sums, double *weights) {
    const Sample *sample = ranks->sample;
    struct {
        double sum, weight, step;
    } passed[MAX_NOISES];
    memset(passed, 0, (size_t)sample->group_count * sizeof *passed);
    for (int n = 0; n < sample->count; n++) {
        int i = direction > 0 ? n : sample->count - 1 - n, g = sample->group_of[i];
        double kept = exp2(-fabs(sample->steps[i] - passed[g].step) / sample->half_life);
        sums[i] += kept * passed[g].sum;
        weights[i] += kept * passed[g].weight;
        passed[g].sum = kept * passed[g].sum + ranks->scores[i];
        passed[g].weight = kept * passed[g].weight + 1;
        passed[g].step = sample->steps[i];
    }
}

/* Takes out the level that a memory can follow: the weighted mean of the rows around each. */
static bool follow_level(Ranks *ranks, Arena *arena, Error *error) {
    int n = ranks->sample->count;
    double *sums = ARENA_NEW(arena, double, n), *weights = ARENA_NEW(arena, double, n);
    if (arena->failed)
        return error_no_memory(error);
    sweep(ranks, 1, sums, weights);
    sweep(ranks, -1, sums, weights);
    for (int i = 0; i < n; i++)
        ranks->scores[i] -= weights[i] > 0 ? sums[i] / weights[i] : 0;
    centre_in_cells(ranks, ranks->sample->group_of, ranks->sample->group_count, ranks->scores);
    return true;
}

/* Writes the residuals, and returns the scores' correlation with time. */
static double fit_line(Ranks *ranks) {
    int n = ranks->sample->count;
    double product = dot(ranks->scores, ranks->times, n),
           spread = dot(ranks->times, ranks->times, n);
    double squares = dot(ranks->scores, ranks->scores, n);
    copy(ranks->residuals, ranks->scores, n);
    if (!(spread > 0 && squares > ranks->negligible))
        return 0;
    add_scaled(ranks->residuals, -product / spread, ranks->times, n);
    return product / sqrt(spread * squares);
}

/* ---- A cycle ---- */

/* The calendar's, or 0. A table of one row shows no cycle, but its date has a place in that of the
 * others. */
static int natural_cycle(const Data *data) {
    int cycle = 0;
    for (int step = 0; cycle == 0 && step < data->steps; step++)
        cycle = (int)data_row(data, step)[EBOC_STEP_CYCLE];
    for (int step = 0; cycle > 0 && step < data->steps; step++)
        if (data_row(data, step)[EBOC_STEP_CYCLE] != cycle &&
            isnan(data_row(data, step)[EBOC_STEP_DAY]))
            return 0;
    return cycle;
}

static int list_cycles(const Data *data, Cycle *cycles) {
    const Calendar *calendar = &data->study->model.calendar;
    int count = 0, natural = natural_cycle(data);
    if (natural > 0)
        cycles[count++] =
            (Cycle){natural, BY_CALENDAR, natural == MONTHS ? month_names : weekday_names};
    if (calendar->periods > 1 && calendar->periods != natural)
        cycles[count++] = (Cycle){calendar->periods, BY_PERIOD, calendar->period_names};
    for (int c = 0; natural == 0 && c < COUNT_OF(USUAL_CYCLES); c++)
        if (USUAL_CYCLES[c] != calendar->periods)
            cycles[count++] = (Cycle){.length = USUAL_CYCLES[c]};
    return count;
}

static int place_of(const Data *data, int step, const Cycle *cycle) {
    const double *row = data_row(data, step);
    if (cycle->placing != BY_CALENDAR)
        return cycle->placing == BY_PERIOD ? data_period(data, step) : step % cycle->length;
    if (row[EBOC_STEP_CYCLE] == cycle->length)
        return (int)row[EBOC_STEP_PLACE];
    int day = (int)row[EBOC_STEP_DAY];
    return cycle->length == MONTHS ? calendar_months(day) % MONTHS : calendar_weekday(day);
}

static void find_places(const Sample *sample, const Cycle *cycle, int *places) {
    for (int i = 0; i < sample->count; i++)
        places[i] = place_of(sample->data, sample->steps[i], cycle);
}

/* The analysis of the residuals' variance by place. `strength` is its F ratio. */
static double test_cycle(const Ranks *ranks, const int *places, int length, double *strength) {
    int n = ranks->sample->count, seen = 0;
    double explained = 0, total = dot(ranks->residuals, ranks->residuals, n);
    memset(ranks->cells, 0, (size_t)length * sizeof *ranks->cells);
    for (int i = 0; i < n; i++)
        if (ranks->sample->groups[ranks->sample->group_of[i]].moments.squares > 0)
            moments_add(&ranks->cells[places[i]], ranks->residuals[i]);
    for (const Moments *cell = ranks->cells; cell < ranks->cells + length; cell++) {
        explained += cell->count * cell->mean * cell->mean;
        seen += cell->count > 0;
    }
    double used = seen - 1, left = ranks->freedom - 1 - used;
    double share = smaller(1 - 1e-12, explained / total);
    if (used < 1 || left < larger(used, LEAST_FREEDOM) || total <= ranks->negligible ||
        share < LEAST_SHARE)
        return 1;
    *strength = share / used / ((1 - share) / left);
    return tail_of_explained_share(share, used, left);
}

static Phrase name_place(const Cycle *cycle, int place) {
    Phrase phrase = {0};
    if (cycle->names)
        phrase_list(&phrase, "%s", cycle->names[place]);
    else
        phrase_list(&phrase, "step %d", place + 1);
    return phrase;
}

static Phrase cure_cycle(const Sample *sample, const Cycle *cycle) {
    static const char KEYS[] = "'by: period', or a 'factor' for each period";
    Phrase cure = {0}, names = {0};
    bool has_periods = sample->data->study->model.calendar.periods == cycle->length;
    for (int p = 0; cycle->names && p < cycle->length; p++)
        phrase_list(&names, "%s", cycle->names[p]);
    if (has_periods && sample->noise->factor > 0)
        phrase_list(&cure,
                    "that is after its 'factor', so correct that, or give the noise 'by: period'");
    else if (has_periods)
        phrase_list(&cure, "give the noise %s", KEYS);
    else if (cycle->names)
        phrase_list(&cure, "give the model 'periods: [%s]' and the noise %s", names.text, KEYS);
    else
        phrase_list(&cure, "give the model 'periods: %d' and the noise %s", cycle->length, KEYS);
    return cure;
}

static void warn_of_cycle(const Ranks *ranks, const Cycle *cycle, const int *places,
                          Warnings *warnings) {
    const Sample *sample = ranks->sample;
    Moments *cells = ranks->cells;
    memset(cells, 0, (size_t)cycle->length * sizeof *cells);
    for (int i = 0; i < sample->count; i++)
        moments_add(&cells[places[i]], sample->values[i]);
    int low = places[0], high = places[0];
    for (int p = 0; p < cycle->length; p++) {
        low = cells[p].count > 0 && cells[p].mean < cells[low].mean ? p : low;
        high = cells[p].count > 0 && cells[p].mean > cells[high].mean ? p : high;
    }
    warnings_add(
        warnings, WARNING_CYCLE,
        "%s has a cycle of %d steps, which the model ignores: its mean runs from %.5g (%s) "
        "to %.5g (%s); %s",
        sample->name, cycle->length, cells[low].mean, name_place(cycle, low).text, cells[high].mean,
        name_place(cycle, high).text, cure_cycle(sample, cycle).text);
}

/* A multiple of the true length is significant too, but has a lower F ratio. */
static void check_cycle(Ranks *ranks, int *places, Warnings *warnings) {
    Cycle cycles[2 + COUNT_OF(USUAL_CYCLES)];
    int count = list_cycles(ranks->sample->data, cycles);
    const Cycle *found = NULL;
    double strongest = 0;
    fit_line(ranks);
    for (const Cycle *cycle = cycles; cycle < cycles + count; cycle++) {
        double strength = 0;
        find_places(ranks->sample, cycle, places);
        if (test_cycle(ranks, places, cycle->length, &strength) < ranks->sample->level / count &&
            strength > strongest) {
            found = cycle;
            strongest = strength;
        }
    }
    if (!found)
        return;
    find_places(ranks->sample, found, places);
    warn_of_cycle(ranks, found, places, warnings);
    centre_in_cells(ranks, places, found->length, ranks->scores);
    centre_in_cells(ranks, places, found->length, ranks->times);
    ranks->freedom -= found->length - 1;
}

/* ---- A trend, and autocorrelation ---- */

typedef struct {
    double correlation, pairs;
    double skewness; /* of its estimate. Data that are mostly 0 make it large */
} Lag;

/* Between neighbours with no gap between them. */
static Lag correlate_neighbours(const Ranks *ranks, const double *scores) {
    const Sample *sample = ranks->sample;
    double products = 0, cubes = 0, pairs = 0, squares = dot(scores, scores, sample->count);
    for (int i = 0; i < sample->count; i++) {
        cubes += scores[i] * scores[i] * scores[i];
        if (i > 0 && sample->steps[i] == sample->steps[i - 1] + 1 &&
            data_follows(sample->data, sample->steps[i])) {
            products += scores[i] * scores[i - 1];
            pairs++;
        }
    }
    if (pairs < LEAST_FREEDOM || squares <= ranks->negligible)
        return (Lag){0};
    double variance = squares / sample->count, third = cubes / sample->count;
    return (Lag){clamp(products / pairs / variance, (Interval){-1, 1}), pairs,
                 third * third / pow(variance, 3) / sqrt(pairs)};
}

static const char *cure_trend(const Sample *sample) {
    if (!sample->noise->prior)
        return "give the noise a prior, and 'memory: auto'";
    if (sample->noise->family->has_lag)
        return "those are the means that its lag leaves; give it a 'memory', or a shorter one";
    if (sample->noise->memory == 0)
        return "give the noise 'memory: auto', so that old rows count for less";
    return sample->noise->memory == MEMORY_AUTO
               ? "give 'memory' a shorter half-life than 'auto' found"
               : "shorten its 'memory', or use 'memory: auto'";
}

/* A series that wanders looks like a trend, so the residuals' autocorrelation ρ shrinks the sample
 * by (1 − ρ)/(1 + ρ). */
static void check_trend(Ranks *ranks, Warnings *warnings) {
    const Sample *sample = ranks->sample;
    double correlation = fit_line(ranks), share = correlation * correlation;
    double memory = larger(0, correlate_neighbours(ranks, ranks->residuals).correlation);
    double left = (ranks->freedom - 1) * (1 - memory) / (1 + memory);
    if (share < LEAST_SHARE || left < 1 ||
        !(tail_of_explained_share(smaller(1, share), 1, left) < sample->level))
        return;
    int third = sample->count / 3;
    warnings_add(warnings, WARNING_TREND,
                 "%s has a trend, which the model ignores: it %s from a mean of %.5g in the first "
                 "third of the rows to %.5g in the last; %s",
                 sample->name, correlation > 0 ? "rises" : "falls",
                 sum_of(sample->values, third) / third,
                 sum_of(sample->values + sample->count - third, third) / third, cure_trend(sample));
    copy(ranks->scores, ranks->residuals, sample->count);
}

static const char *cure_autocorrelation(const Sample *sample) {
    const Family *family = sample->noise->family;
    if (family->has_lag)
        return "that is after its lag, so try 'by: period', a 'memory' or 'regimes'";
    if (strcmp(family->name, "normal") == 0 || strcmp(family->name, "lognormal") == 0)
        return "give the noise 'lags: 1', or add 'regimes'";
    return "give the noise 'lags: 1' with 'family: normal' or 'family: lognormal', or add "
           "'regimes'";
}

static void check_autocorrelation(const Ranks *ranks, Warnings *warnings) {
    const Sample *sample = ranks->sample;
    Lag lag = correlate_neighbours(ranks, ranks->scores);
    /* Centring makes two rows of a group of m correlate by −1/(m − 1). */
    double expected = 0;
    for (int i = 1; i < sample->count; i++)
        if (sample->group_of[i] == sample->group_of[i - 1])
            expected -= 1.0 / (sample->groups[sample->group_of[i]].count - 1) / sample->count;
    /* Scores that are 0 throughout their group add nothing to the sum, and so swell the rest. */
    double found = lag.correlation - expected, sign = found > 0 ? 1 : -1;
    double score = fabs(found) * sqrt(lag.pairs * ranks->freedom / sample->count);
    /* Taking out a level that moves makes neighbours differ. */
    if (lag.correlation * lag.correlation < LEAST_SHARE ||
        (found < 0 && isfinite(sample->half_life)) ||
        !(2 * tail_of_score(score, larger(0, sign * lag.skewness)) < sample->level))
        return;
    warnings_add(warnings, WARNING_AUTOCORRELATION,
                 "%s depends on the step before, which the model ignores: the rank correlation is "
                 "%.2f over %.0f pairs%s; %s",
                 sample->name, lag.correlation, lag.pairs,
                 found > 0 ? ", so runs of high or low values last longer than planned for" : "",
                 cure_autocorrelation(sample));
}

bool check_order(const Sample *sample, Arena *arena, Warnings *warnings, Error *error) {
    int n = sample->count, *places = ARENA_NEW(arena, int, n);
    Ranks ranks = {sample, ARENA_NEW(arena, double, n), ARENA_NEW(arena, double, n),
                   ARENA_NEW(arena, double, n),
                   .cells =
                       ARENA_NEW(arena, Moments, larger_int(MAX_PERIODS, sample->group_count))};
    if (arena->failed)
        return error_no_memory(error);
    score_ranks(&ranks);
    if (ranks.freedom < LEAST_FREEDOM)
        return true;
    if (isfinite(sample->half_life) && !follow_level(&ranks, arena, error))
        return false;
    check_cycle(&ranks, places, warnings);
    check_trend(&ranks, warnings);
    check_autocorrelation(&ranks, warnings);
    return true;
}
