#include "table/entries.h"

#include "table/cell.h"
#include "table/order.h"

/* Such a word is no summary if the user asked for it, as by --where statistic=mean. */
static bool check_no_summary(const Reading *reading, const TableRow *row, Error *error) {
    for (int column = 0; column < row->width; column++) {
        if (!cell_is_summary(row->cells[column]) || filter_uses(&reading->filter, column) ||
            column == reading->regime_column || column == reading->period_column)
            continue;
        bool is_label = false;
        for (int i = 0; i < reading->request.count; i++)
            is_label |= reading->columns.labels[i].name &&
                        cell_has_name(row->cells[column], reading->columns.labels[i].name);
        if (!is_label)
            return REJECT((Place){row, column}, error,
                          "marks a summary, not an observation; remove the row");
    }
    return true;
}

bool entries_select(Reading *reading, Error *error) {
    const Sheet *sheet = &reading->sheet;
    reading->entries = ARENA_NEW(reading->scratch, Entry, sheet->end - sheet->first);
    if (!reading->entries)
        return error_no_memory(error);
    for (const TableRow *row = sheet->first; row < sheet->end; row++) {
        if (!sheet_check_width(sheet, row, error))
            return false;
        if (!filter_passes(&reading->filter, row))
            continue;
        Entry entry = {row, .period = -1, .regime = -1, .is_wanted = reading->request.count == 0};
        for (int i = 0; i < reading->request.count && !entry.is_wanted; i++)
            entry.is_wanted = columns_row_is_for(&reading->columns, i, row);
        if (entry.is_wanted && !check_no_summary(reading, row, error))
            return false;
        reading->entries[reading->entry_count++] = entry;
    }
    return true;
}

static bool is_missing(const Reading *reading, const Entry *entry, int column) {
    return request_is_missing(&reading->request, table_cell(entry->row, column));
}

bool entries_has_value(const Reading *reading, const Entry *entry) {
    const ColumnSpread *spread = &reading->columns.spread;
    if (!entry->is_wanted)
        return false;
    for (int place = 0; place < spread->count; place++)
        if (!is_missing(reading, entry, spread->columns[place]))
            return true;
    for (int i = 0; i < reading->request.count; i++)
        if (!is_missing(reading, entry, reading->request.series[i].column))
            return true;
    return reading->regime_column >= 0 && !is_missing(reading, entry, reading->regime_column);
}

bool entries_spread_out(Reading *reading, Error *error) {
    const ColumnSpread *spread = &reading->columns.spread;
    if (spread->count == 0)
        return true;
    size_t count = row_at(reading->entry_count, spread->count);
    if (count > MAX_TABLE_BYTES)
        return FAIL(error, EBOC_BAD_INPUT, "%s: %d rows of %d periods are too many",
                    reading->sheet.table.name, reading->entry_count, spread->count);
    Entry *cells = ARENA_NEW(reading->scratch, Entry, count), *cell = cells;
    if (!cells)
        return error_no_memory(error);
    bool has_years = reading->timing.grain == GRAIN_YEAR;
    for (const Entry *row = reading->entries; row < reading->entries + reading->entry_count; row++)
        for (int place = spread->first; place < spread->first + spread->count; place++, cell++) {
            *cell = *row;
            cell->place = place % spread->count;
            cell->day = has_years ? calendar_month_start(calendar_months(row->day) + place) : 0;
        }
    reading->entries = cells;
    reading->entry_count = (int)count;
    reading->timing.grain = has_years ? GRAIN_MONTH : GRAIN_NONE;
    return true;
}

bool entries_sort(Reading *reading, Error *error) {
    if (reading->timing.grain == GRAIN_NONE)
        return true;
    int count = reading->entry_count;
    Ranked *ranks = ARENA_NEW(reading->scratch, Ranked, count);
    if (!ranks)
        return error_no_memory(error);
    for (int i = 0; i < count; i++) {
        const Entry *entry = &reading->entries[i];
        int64_t time = (int64_t)entry->day * (DAY_SECONDS + 1) + entry->second;
        ranks[i] = (Ranked){time * (reading->options->period_count + 1) + entry->period, i};
    }
    if (order_is_ascending(ranks, count))
        return true;
    Entry *sorted = ARENA_NEW(reading->scratch, Entry, count);
    if (!sorted || !order_sort(ranks, count, error))
        return error_no_memory(error);
    for (int i = 0; i < count; i++)
        sorted[i] = reading->entries[ranks[i].index];
    reading->entries = sorted;
    return true;
}
