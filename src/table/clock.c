#include "table/clock.h"

#include "table/order.h"

/* The hours that come twice in North America, Europe and Australia. */
enum { FIRST_REPEATED_HOUR = 1, LAST_REPEATED_HOUR = 3 };

static int hour_of(const Entry *entry) {
    return entry->second / HOUR_SECONDS;
}

/* Whether each time of these entries has just two steps. */
static bool comes_twice(const Entry *first, const Entry *end) {
    for (const Entry *time = first, *next; time < end; time = next) {
        int last_step = time->step;
        for (next = time; next < end && next->second == time->second; next++)
            last_step = larger_int(last_step, next->step);
        if (last_step != time->step + 1 || next[-1].period != time->period)
            return false;
    }
    return true;
}

/* Of two rows with one time, the first in the file is the earlier, unless the file runs backwards.
 */
static bool part_hour(Reading *reading, Entry *first, int count, Error *error) {
    bool runs_backwards = reading->entries->row > reading->entries[reading->entry_count - 1].row;
    int start = first->step, times = (first[count - 1].step - start) / 2 + 1;
    Ranked *ranks = ARENA_NEW(reading->scratch, Ranked, count);
    Entry *hour = arena_copy(reading->scratch, first, (size_t)count, sizeof *first);
    if (!ranks || !hour)
        return error_no_memory(error);
    for (int i = 0; i < count; i++) {
        int place = hour[i].step - start;
        hour[i].is_second_pass = place % 2 != runs_backwards;
        hour[i].step = start + place / 2 + (hour[i].is_second_pass ? times : 0);
        ranks[i] = (Ranked){hour[i].step, i};
    }
    if (!order_sort(ranks, count, error))
        return false;
    for (int i = 0; i < count; i++)
        first[i] = hour[ranks[i].index];
    return true;
}

bool clock_part_repeated_hours(Reading *reading, Error *error) {
    Entry *end = reading->entries + (reading->options->sum_by ? 0 : reading->entry_count);
    for (Entry *first = reading->entries, *next; first < end; first = next) {
        int hour = hour_of(first);
        for (next = first; next < end && next->day == first->day && hour_of(next) == hour;)
            next++;
        if (hour >= FIRST_REPEATED_HOUR && hour <= LAST_REPEATED_HOUR && comes_twice(first, next) &&
            !part_hour(reading, first, (int)(next - first), error))
            return false;
    }
    return true;
}

/* A table of one step, as an update may be, has no pace. Hours, halves and quarters tell theirs by
 * their count. */
static int find_pace(const Reading *reading) {
    int periods = reading->options->period_count, second = reading->entries->second;
    if (reading->history->steps > 1)
        return reading->timing.pace;
    bool is_usual = periods == 24 || periods == 48 || periods == 96;
    return is_usual && second > 0 && second % (DAY_SECONDS / periods) == 0 ? DAY_SECONDS / periods
                                                                           : 0;
}

typedef struct {
    bool starts_a_day, ends_a_day; /* some time is 00:00; some time is 24:00 */
    bool runs_through_midnight;
} Survey;

static Survey survey_times(const Reading *reading, int pace) {
    Survey survey = {0};
    for (const Entry *entry = reading->entries; entry < reading->entries + reading->entry_count;
         entry++) {
        survey.starts_a_day |= entry->second == 0;
        survey.ends_a_day |= entry->second == DAY_SECONDS;
        survey.runs_through_midnight |= entry > reading->entries &&
                                        entry->day == entry[-1].day + 1 &&
                                        DAY_SECONDS + entry->second - entry[-1].second == pace;
    }
    return survey;
}

void clock_assign_periods(Reading *reading) {
    int pace = find_pace(reading), periods = reading->options->period_count;
    if (periods == 0 || pace == 0 || HOUR_SECONDS % pace != 0 ||
        periods % (DAY_SECONDS / pace) != 0)
        return;
    int a_day = DAY_SECONDS / pace;
    Survey survey = survey_times(reading, pace);
    /* 48 periods may be the opening hours of six days. Hours 5 and 6 may count from 0 or from 1. */
    if ((periods > a_day && !survey.runs_through_midnight) ||
        (reading->timing.numbers_hours && !survey.starts_a_day && !survey.ends_a_day))
        return;
    int lag = survey.ends_a_day && !survey.starts_a_day ? pace : 0; /* a time then ends its step */
    int first_day = reading->entries->day - reading->options->first_period / a_day;
    for (const Entry *entry = reading->entries; entry < reading->entries + reading->entry_count;
         entry++) {
        int64_t slot = (int64_t)(entry->day - first_day) * a_day + (entry->second - lag) / pace;
        reading->history->periods[entry->step] = (int)(slot % periods);
    }
    reading->timing.has_clock_periods = true;
}
