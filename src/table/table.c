#include "table/table.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/limits.h"
#include "table/cell.h"

static const char DELIMITERS[] = TABLE_DELIMITERS;

static bool declares_delimiter(const char *text) {
    return strncmp(text, "sep=", 4) == 0 && text[4] && text[5] == '\n';
}

/* "# of units", "#N/A" and "####" are no comments, but a header, a missing value, and a cell that a
 * spreadsheet could not show. */
static bool is_comment(const char *line) {
    size_t hashes = strspn(line, "#");
    return hashes > 0 && (line[hashes] == ' ' || (hashes == 1 && line[1] == '\n')) &&
           strncmp(line, "# of ", 5) != 0;
}

enum { TAB, SEMICOLON, COMMA, BAR, DELIMITER_COUNT };

/* Of the lines that have text. */
typedef struct {
    int lines, lines_with[DELIMITER_COUNT];
    bool tab_parts_text;
} Survey;

/* Returns the next line. */
static const char *survey_line(const char *line, Survey *survey) {
    bool quoted = false, has_text = false, tab_follows_text = false, has[DELIMITER_COUNT] = {0};
    const char *c = is_comment(line) ? line + strcspn(line, "\n") : line;
    for (; *c && *c != '\n'; c++) {
        const char *delimiter = quoted ? NULL : strchr(DELIMITERS, *c);
        quoted ^= *c == '"';
        if (delimiter) {
            has[delimiter - DELIMITERS] = true;
            tab_follows_text |= has_text && *c == '\t';
        } else if (*c != ' ') {
            has_text = true;
            survey->tab_parts_text |= tab_follows_text;
        }
    }
    survey->lines += has_text;
    for (int d = 0; d < DELIMITER_COUNT; d++)
        survey->lines_with[d] += has_text && has[d];
    return *c ? c + 1 : c;
}

char table_find_delimiter(const char *text) {
    if (declares_delimiter(text))
        return text[4];
    Survey survey = {0};
    while (*text)
        text = survey_line(text, &survey);
    if (!survey.tab_parts_text) /* they are only white space */
        survey.lines_with[TAB] = 0;
    if (2 * survey.lines_with[BAR] <= survey.lines) /* they only adorn a title or a remark */
        survey.lines_with[BAR] = 0;
    if (survey.lines_with[BAR] > survey.lines_with[COMMA])
        survey.lines_with[COMMA] = 0;
    for (int d = 0; d < DELIMITER_COUNT; d++)
        if (2 * survey.lines_with[d] > survey.lines)
            return DELIMITERS[d];
    for (int d = 0; d < DELIMITER_COUNT; d++)
        if (survey.lines_with[d] > 0)
            return DELIMITERS[d];
    return 0;
}

static char *trimmed(char *start, char *end) {
    static const char no_break_space[] = "\xC2\xA0";
    for (bool again = true; again && start < end;) {
        if (strchr(" \t\n", *start))
            start++;
        else if (strchr(" \t\n", end[-1]))
            end--;
        else if (end - start >= 2 && memcmp(start, no_break_space, 2) == 0)
            start += 2;
        else if (end - start >= 2 && memcmp(end - 2, no_break_space, 2) == 0)
            end -= 2;
        else
            again = false;
    }
    *end = '\0';
    return start;
}

typedef struct {
    const char *in;
    char *out;
    char delimiter;
    int line;
} Splitter;

/* Leaves `in` at the delimiter or the line's end. NULL if a quote is never closed. */
static char *take_cell(Splitter *splitter) {
    const char *in = splitter->in + strspn(splitter->in, " ");
    char *start = splitter->out, *out = start;
    if (*in == '"') {
        for (in++; *in != '"' || in[1] == '"'; in++) {
            if (*in == '\0')
                return NULL;
            in += *in == '"';
            splitter->line += *in == '\n';
            *out++ = *in;
        }
        in++;
        const char *after = in + strspn(in, splitter->delimiter == '\t' ? " " : " \t");
        if (*after && *after != '\n' && *after != splitter->delimiter)
            *out++ = '"'; /* or "1",2 could pass for the number 1,2 */
    }
    while (*in && *in != '\n' && *in != splitter->delimiter)
        *out++ = *in++;
    splitter->in = in;
    splitter->out = out + 1;
    return trimmed(start, out);
}

static bool take_row(Splitter *splitter, const char *name, TableRow *row, Error *error) {
    for (int count = 1;; count++, splitter->in++) {
        char *cell = take_cell(splitter);
        if (!cell)
            return FAIL(error, EBOC_BAD_INPUT, "%s: row %d, column %d: a quote is never closed",
                        name, row->line, count);
        if (count > MAX_TABLE_COLUMNS)
            return FAIL(error, EBOC_BAD_INPUT, "%s: row %d: more than %d columns", name, row->line,
                        MAX_TABLE_COLUMNS);
        row->cells[count - 1] = cell;
        row->fields = count;
        row->width = *cell ? count : row->width;
        if (*splitter->in == '\0' || *splitter->in == '\n')
            return true;
    }
}

bool table_split(const char *text, char delimiter, const char *name, Arena *arena, Table *table,
                 Error *error) {
    size_t lines = 1, delimiters = 0, length = 0;
    for (; text[length]; length++) {
        lines += text[length] == '\n';
        delimiters += text[length] == delimiter;
    }
    *table = (Table){name, delimiter, 0, ARENA_NEW(arena, TableRow, lines)};
    char **cells = ARENA_NEW(arena, char *, lines + delimiters);
    const Origin *origin = arena_copy(arena, &(Origin){.name = name}, 1, sizeof *origin);
    Splitter splitter = {text, ARENA_NEW(arena, char, length + 1), delimiter, 1};
    if (arena->failed)
        return error_no_memory(error);
    for (; *splitter.in; splitter.in += *splitter.in == '\n', splitter.line++) {
        if (is_comment(splitter.in) || (splitter.in == text && declares_delimiter(text))) {
            splitter.in += strcspn(splitter.in, "\n");
            continue;
        }
        TableRow row = {.origin = origin, .line = splitter.line, .cells = cells};
        if (!take_row(&splitter, name, &row, error))
            return false;
        if (row.width > 0)
            table->rows[table->count++] = row;
        cells += row.width;
    }
    return true;
}

static int own_column(Place place) {
    const Origin *origin = place.row->origin;
    return place.column < origin->count ? origin->columns[place.column] : place.column;
}

Phrase table_describe(Place place, const TableRow *named) {
    bool is_named = named && named->origin == place.row->origin;
    Phrase phrase = {0};
    phrase_list(&phrase, "%s%srow %d, column %d", is_named ? "" : place.row->origin->name,
                is_named ? "" : ": ", place.row->line, own_column(place) + 1);
    return phrase;
}

void table_blame(Place place, Error *error, const char *format, ...) {
    char cause[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    error_set(error, EBOC_BAD_INPUT, "%s: row %d, column %d: '%.60s' %s", place.row->origin->name,
              place.row->line, own_column(place) + 1, table_cell(place.row, place.column), cause);
}

int table_find_name(const TableRow *row, const char *name, int start) {
    for (int column = start; row && name && column < row->width; column++)
        if (cell_has_name(row->cells[column], name))
            return column;
    return -1;
}

int table_first_number(const TableRow *row) {
    for (int column = 0; column < row->width; column++)
        if (cell_is_number(row->cells[column]))
            return column;
    return -1;
}
