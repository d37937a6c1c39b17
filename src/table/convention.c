#include "table/convention.h"

#include "table/cell.h"

/* Short years are from 1950 to 2049, unless a run of them reaches further back. */
enum { USUAL_PIVOT = 50, CENTURY = 100 };

/* What the column would hold, were it in one order. */
typedef struct {
    int impossible;
    int earliest, latest;
    bool has_short_year[CENTURY];
    Date first;
    bool years_differ, days_differ;
    unsigned months; /* a bit for each */
} Survey;

bool convention_day(Convention convention, const Spelling *spelling, int *day) {
    Date date = spelling_date(spelling, convention.order);
    if (spelling->has_short_year)
        date.year += date.year >= convention.pivot ? 1900 : 2000;
    if (!calendar_has(date))
        return false;
    *day = calendar_day(date);
    return true;
}

static void survey_cell(Survey *survey, FieldOrder order, const Spelling *spelling) {
    Date date = spelling_date(spelling, order);
    int day;
    if (!convention_day((Convention){order, USUAL_PIVOT}, spelling, &day)) {
        survey->impossible++;
        return;
    }
    if (!survey->months) {
        survey->first = date;
        survey->earliest = survey->latest = day;
    }
    survey->earliest = smaller_int(survey->earliest, day);
    survey->latest = larger_int(survey->latest, day);
    survey->years_differ |= date.year != survey->first.year;
    survey->days_differ |= date.day != survey->first.day;
    survey->months |= 1U << date.month;
    if (spelling->has_short_year)
        survey->has_short_year[date.year] = true;
}

static int pivot_of(const Survey *survey) {
    int pivot = USUAL_PIVOT;
    while (pivot > 0 && survey->has_short_year[pivot] && survey->has_short_year[pivot - 1])
        pivot--;
    return pivot;
}

/* The same day of many months, over more than a year. The other order would make of it a few days
 * of the same month in each year, which nobody records. */
static bool is_monthly(const Survey *survey) {
    enum { FEWEST_MONTHS = 4 }; /* as a quarterly series has */
    return survey->years_differ && !survey->days_differ &&
           __builtin_popcount(survey->months) >= FEWEST_MONTHS;
}

static int span_of(const Survey *survey) {
    return survey->latest - survey->earliest;
}

/* As in "Date (DD/MM/YYYY)". FIELD_ORDERS if the header states none. */
static FieldOrder stated_order(const Sheet *sheet, int column) {
    for (const TableRow *row = sheet->header.row; row && row < sheet->first; row++)
        for (const char *at = table_cell(row, column); *at; at++) {
            static const char *const starts[] = {
                [DAY_FIRST] = "dd", [MONTH_FIRST] = "mm", [YEAR_FIRST] = "yy"};
            for (FieldOrder order = 0; order < FIELD_ORDERS; order++)
                if (cell_starts_with(at, starts[order]) && at[2] && strchr("/-.", at[2]))
                    return order;
        }
    return FIELD_ORDERS;
}

/* If the order is among those left, it alone stays. */
static void prefer(bool *is_left, FieldOrder order) {
    for (FieldOrder other = 0; order < FIELD_ORDERS && is_left[order] && other < FIELD_ORDERS;
         other++)
        is_left[other] = other == order;
}

static const TableRow *find_doubt(const Sheet *sheet, int column, const Conventions *conventions) {
    for (const TableRow *row = sheet->first; conventions->count > 1 && row < sheet->end; row++) {
        Spelling spelling;
        int first, other;
        if (!spelling_read(table_cell(row, column), &spelling) ||
            !convention_day(conventions->items[0], &spelling, &first))
            continue;
        for (int i = 1; i < conventions->count; i++)
            if (!convention_day(conventions->items[i], &spelling, &other) || other != first)
                return row;
    }
    return NULL;
}

Conventions conventions_find(const Sheet *sheet, int column) {
    Survey surveys[FIELD_ORDERS] = {0};
    bool is_open = false, is_dotted = true;
    for (const TableRow *row = sheet->first; row < sheet->end; row++) {
        Spelling spelling;
        if (!spelling_read(table_cell(row, column), &spelling) ||
            !(spelling.is_open || spelling.has_short_year))
            continue;
        is_open |= spelling.is_open;
        is_dotted &= spelling.is_dotted || !spelling.is_open;
        for (FieldOrder order = 0; order < FIELD_ORDERS; order++)
            survey_cell(&surveys[order], order, &spelling);
    }
    /* Few write a short year first, so that order is in question only if it draws the dates closer
     * together. Otherwise it would cast doubt on 31/01/24, and excuse 30/02/24. */
    int fewest = smaller_int(surveys[DAY_FIRST].impossible, surveys[MONTH_FIRST].impossible);
    FieldOrder stated = stated_order(sheet, column);
    bool is_left[FIELD_ORDERS] = {[YEAR_FIRST] = surveys[YEAR_FIRST].impossible == 0};
    for (FieldOrder order = DAY_FIRST; order <= MONTH_FIRST; order++) {
        is_left[order] = surveys[order].impossible == fewest;
        if (is_left[order] && surveys[order].months && stated != YEAR_FIRST &&
            span_of(&surveys[order]) <= span_of(&surveys[YEAR_FIRST]))
            is_left[YEAR_FIRST] = false;
    }
    if (fewest > 0)
        prefer(is_left, YEAR_FIRST);
    prefer(is_left, stated);
    if (!is_open || (is_dotted && !is_left[YEAR_FIRST])) /* dots are never written month first */
        prefer(is_left, DAY_FIRST);
    for (FieldOrder order = 0; order < FIELD_ORDERS; order++)
        if (is_monthly(&surveys[order]))
            prefer(is_left, order);
    Conventions conventions = {0};
    for (FieldOrder order = 0; order < FIELD_ORDERS; order++)
        if (is_left[order])
            conventions.items[conventions.count++] = (Convention){order, pivot_of(&surveys[order])};
    conventions.doubt = find_doubt(sheet, column, &conventions);
    conventions.count = conventions.doubt ? conventions.count : 1;
    return conventions;
}
