#include "table/spelling.h"

#include "base/numeric.h"
#include "table/cell.h"

static const char DIGITS[] = "0123456789", CAPITALS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";

/* The parts of a cell, apart from weekdays and filling words. */
typedef struct {
    int count, numbers[3], lengths[3];
    int month, numbers_before_month; /* a month given by name, from 1 */
    char unit;                       /* 'w' or 'q', before a number */
    int numbers_before_unit;
    char separator; /* after the first number or the month */
    int second;
} Parts;

static int number_of(const char *digits, size_t length) {
    int number = 0;
    for (size_t i = 0; i < length; i++)
        number = 10 * number + (digits[i] - '0');
    return number;
}

static size_t space_length(const char *text) {
    return *text == ' '                      ? 1
           : strncmp(text, "\u00A0", 2) == 0 ? 2
           : strncmp(text, "\u202F", 3) == 0 ? 3
                                             : 0;
}

/* The zone is dropped: a sale belongs to the day on the shop's own clock. */
static const char *skip_zone(const char *text) {
    text += space_length(text);
    size_t bracketed = *text == '(' ? 1 + strspn(text + 1, CAPITALS) : 0;
    if (bracketed > 1 && text[bracketed] == ')')
        return text + bracketed + 1;
    text += strspn(text, CAPITALS);
    if (*text == '+' || *text == '-')
        text += 1 + strspn(text + 1, "0123456789:");
    return text;
}

/* Returns what follows the time, or NULL if there is none. */
static const char *take_time(const char *text, int *second) {
    int fields[3] = {0}, count = 0;
    for (;; text++) {
        size_t length = strspn(text, DIGITS);
        if (length < 1 || length > 2 || count == 3)
            return NULL;
        fields[count++] = number_of(text, length);
        text += length;
        if (*text != ':')
            break;
    }
    if (count == 3 && (*text == '.' || *text == ','))
        text += 1 + strspn(text + 1, DIGITS);
    text += space_length(text);
    static const char *const halves[] = {"am", "pm", "a.m.", "p.m."};
    for (int i = 0; i < COUNT_OF(halves); i++)
        if (cell_starts_with(text, halves[i])) {
            fields[0] = fields[0] % 12 + 12 * (i % 2);
            text += strlen(halves[i]);
            break;
        }
    *second = 3600 * fields[0] + 60 * fields[1] + fields[2];
    bool exists = count > 1 && fields[1] < 60 && fields[2] <= 60 && *second <= DAY_SECONDS;
    return exists ? skip_zone(text) : NULL;
}

static bool spell_time(const char *cell, int *second) {
    const char *end = take_time(cell, second);
    return end && !*end;
}

/* The two ends of a cell such as "00:00 - 01:00". */
typedef struct {
    char start[64];
    const char *end;
} Span;

static bool split_span(const char *cell, Span *span) {
    static const char *const dashes[] = {" - ", " \u2013 ", "\u2013", " to "};
    for (int i = 0; i < COUNT_OF(dashes); i++) {
        const char *dash = strstr(cell, dashes[i]);
        if (!dash || dash - cell >= (ptrdiff_t)sizeof span->start)
            continue;
        *span = (Span){.end = dash + strlen(dashes[i])};
        memcpy(span->start, cell, (size_t)(dash - cell));
        return true;
    }
    return false;
}

bool spelling_read_time(const char *cell, int *second) {
    Span span;
    if (split_span(cell, &span) && spell_time(span.end, second))
        return spell_time(span.start, second);
    return spell_time(cell, second);
}

static const char *take_number(const char *text, Parts *parts) {
    size_t length = strspn(text, DIGITS);
    if (text[length] == ':')
        return take_time(text, &parts->second);
    if (parts->count == 3 || length > 4)
        return NULL;
    if (parts->count == 0 && !parts->month)
        parts->separator = text[length];
    parts->numbers[parts->count] = number_of(text, length);
    parts->lengths[parts->count++] = (int)length;
    return text + length;
}

static bool is_letter(const char *text) {
    unsigned char c = (unsigned char)*text;
    return ((c | 32) >= 'a' && (c | 32) <= 'z') || (c >= 0x80 && !space_length(text));
}

static const char *take_word(const char *text, Parts *parts) {
    static const char *const fillers[] = {"t",  "m",  "st", "nd", "rd", "th", "of",
                                          "at", "de", "er", "年", "月", "日", NULL};
    char word[16];
    size_t length = 0;
    for (; is_letter(text + length); length++)
        if (length + 1 == sizeof word)
            return NULL;
    memcpy(word, text, length);
    word[length] = '\0';
    if (length == 0)
        return NULL;
    if (cell_is_one_of(word, fillers))
        return parts->count > 0 ? text + length : NULL;
    if (cell_is_one_of(word, (const char *[]){"w", "q", NULL})) {
        parts->unit = (char)(*word | 32);
        parts->numbers_before_unit = parts->count;
        return text + length;
    }
    int month = calendar_month_named(word);
    if (month < 0)
        return calendar_weekday_named(word) >= 0 ? text + length : NULL;
    if (parts->count == 0)
        parts->separator = text[length];
    parts->month = month + 1;
    parts->numbers_before_month = parts->count;
    return text + length;
}

static bool take_apart(const char *text, Parts *parts) {
    if (strchr("-/.,", *text))
        return false;
    while (text && *text) {
        if (strchr("-/.,", *text))
            text++;
        else if (space_length(text))
            text += space_length(text);
        else
            text = *text >= '0' && *text <= '9' ? take_number(text, parts) : take_word(text, parts);
    }
    return text != NULL;
}

static bool spell(Spelling *spelling, Date date, Grain grain) {
    spelling->fields[0] = date.year;
    spelling->fields[1] = date.month;
    spelling->fields[2] = date.day;
    spelling->grain = grain;
    return true;
}

/* 2024-Q1, Q1 2024 and 2024-W05. The first week of a year is that of 4 January. */
static bool spell_unit(const Parts *parts, Spelling *spelling) {
    int at = parts->numbers_before_unit;
    if (parts->count != 2 || at > 1 || parts->lengths[1 - at] != 4 || parts->month)
        return false;
    int year = parts->numbers[1 - at], number = parts->numbers[at];
    if (year < 1 || number < 1 || number > (parts->unit == 'q' ? 4 : 53))
        return false;
    if (parts->unit == 'q')
        return spell(spelling, (Date){year, 3 * number - 2, 1}, GRAIN_QUARTER);
    int fourth = calendar_day((Date){year, 1, 4});
    int monday = fourth - calendar_weekday(fourth) + WEEKDAYS * (number - 1);
    return spell(spelling, calendar_date(monday), GRAIN_WEEK);
}

static bool spell_named_month(const Parts *parts, Spelling *spelling) {
    if (parts->count < 1 || parts->count > 2)
        return false;
    int year = parts->count == 2 && parts->lengths[0] != 4, length = parts->lengths[year];
    spelling->has_short_year = length == 2;
    if (length != 2 && length != 4)
        return false;
    if (parts->count == 2)
        return spell(spelling, (Date){parts->numbers[year], parts->month, parts->numbers[1 - year]},
                     GRAIN_DAY);
    /* A spreadsheet writes a month as Jan-24, whereas 24-Jan and Jan 24 are days with no year. */
    return (length == 4 || (parts->numbers_before_month == 0 && parts->separator == '-')) &&
           spell(spelling, (Date){parts->numbers[0], parts->month, 1}, GRAIN_MONTH);
}

static bool spell_numbers(const Parts *parts, Spelling *spelling) {
    const int *numbers = parts->numbers, *lengths = parts->lengths;
    if (parts->count == 2) {
        int year = lengths[1] == 4;
        return lengths[year] == 4 && lengths[1 - year] <= 2 && !strchr("., ", parts->separator) &&
               numbers[1 - year] >= 1 && numbers[1 - year] <= MONTHS &&
               spell(spelling, (Date){numbers[year], numbers[1 - year], 1}, GRAIN_MONTH);
    }
    if (parts->count != 3 || lengths[1] > 2 || parts->separator == ',')
        return false;
    spelling->is_open = lengths[0] <= 2;
    spelling->has_short_year = spelling->is_open && lengths[2] == 2;
    spelling->is_dotted = parts->separator == '.';
    bool has_year = spelling->is_open ? lengths[2] % 2 == 0 : lengths[0] == 4 && lengths[2] <= 2;
    return has_year && spell(spelling, (Date){numbers[0], numbers[1], numbers[2]}, GRAIN_DAY);
}

/* 20240131, and then perhaps a time: 1430, T143000Z or 14:30. */
static bool spell_compact(const char *cell, Spelling *spelling) {
    const char *time = cell + 8 + (cell[8] == 'T' || cell[8] == ' ');
    size_t length = strspn(time, DIGITS);
    if ((length == 4 || length == 6) && !*skip_zone(time + length))
        spelling->second = 3600 * number_of(time, 2) + 60 * number_of(time + 2, 2) +
                           number_of(time + 4, length - 4);
    else if (cell[8] && !spell_time(time, &spelling->second))
        return false;
    Date date = {number_of(cell, 4), number_of(cell + 4, 2), number_of(cell + 6, 2)};
    return spelling->second <= DAY_SECONDS && calendar_has(date) &&
           spell(spelling, date, GRAIN_DAY);
}

/* The count of digits tells the kinds apart. */
static bool spell_bare(const char *cell, size_t digits, Spelling *spelling) {
    enum { YEAR = 4, SPREADSHEET_DAYS = 5, YEAR_AND_MONTH = 6, COMPACT = 8, UNIX_SECONDS = 10 };
    double number;
    spelling->is_bare = cell_is_number(cell);
    if (digits >= COMPACT && digits != UNIX_SECONDS)
        return spell_compact(cell, spelling);
    if (!cell_read_number(cell, cell[digits] == ',' ? ',' : '.', &number) || strpbrk(cell, "eE"))
        return false;
    if (digits == SPREADSHEET_DAYS || digits == UNIX_SECONDS) {
        double days = digits == UNIX_SECONDS ? number / DAY_SECONDS : number;
        int origin = digits == UNIX_SECONDS ? 0 : calendar_day((Date){1899, 12, 30});
        spelling->second = (int)((days - (int)days) * DAY_SECONDS + 0.5);
        return spell(spelling, calendar_date(origin + (int)days), GRAIN_DAY);
    }
    if (number != (int)number)
        return false;
    Date date = {number_of(cell, YEAR), digits == YEAR ? 1 : (int)number % 100, 1};
    return digits <= YEAR_AND_MONTH && calendar_has(date) &&
           spell(spelling, date, digits == YEAR ? GRAIN_YEAR : GRAIN_MONTH);
}

static bool spell_moment(const char *cell, Spelling *spelling) {
    *spelling = (Spelling){0};
    size_t digits = strspn(cell, DIGITS);
    if (digits > 4 || (digits == 4 && (!cell[4] || strcmp(cell + 4, ".0") == 0)))
        return spell_bare(cell, digits, spelling);
    Parts parts = {0};
    if (!take_apart(cell, &parts))
        return false;
    spelling->second = parts.second;
    if (parts.unit)
        return spell_unit(&parts, spelling);
    return parts.month ? spell_named_month(&parts, spelling) : spell_numbers(&parts, spelling);
}

bool spelling_read(const char *cell, Spelling *spelling) {
    Span span;
    int second;
    bool is_span = split_span(cell, &span) &&
                   (spell_time(span.end, &second) ? strchr(span.start, ':') != NULL
                                                  : spell_moment(span.end, spelling)) &&
                   spell_moment(span.start, spelling) && !spelling->is_bare;
    return is_span || spell_moment(cell, spelling);
}

bool spelling_is_date(const char *cell) {
    Spelling spelling;
    return spelling_read(cell, &spelling) && !spelling.is_bare;
}

Date spelling_date(const Spelling *spelling, FieldOrder order) {
    const int *fields = spelling->fields;
    if (!spelling->is_open || order == YEAR_FIRST)
        return (Date){fields[0], fields[1], fields[2]};
    return (Date){fields[2], fields[order == DAY_FIRST], fields[order != DAY_FIRST]};
}
