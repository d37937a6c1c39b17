#include "table/calendar.h"

#include <stdio.h>

#include "base/numeric.h"
#include "table/cell.h"

const char *const weekday_names[] = {"mon", "tue", "wed", "thu", "fri", "sat", "sun", NULL};
const char *const month_names[] = {"jan", "feb", "mar", "apr", "may", "jun", "jul",
                                   "aug", "sep", "oct", "nov", "dec", NULL};

static bool is_leap(int year) {
    return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
}

/* The month may be 13, for the length of the year. */
static int days_before_month(int year, int month) {
    static const int before[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};
    return before[month - 1] + (month > 2 && is_leap(year));
}

static int days_before_year(int year) {
    int past = year - 1;
    return 365 * past + past / 4 - past / 100 + past / 400;
}

bool calendar_has(Date date) {
    return date.year >= 1 && date.year <= 9999 && date.month >= 1 && date.month <= MONTHS &&
           date.day >= 1 &&
           date.day <= days_before_month(date.year, date.month + 1) -
                           days_before_month(date.year, date.month);
}

int calendar_day(Date date) {
    return days_before_year(date.year) - days_before_year(1970) +
           days_before_month(date.year, date.month) + date.day - 1;
}

Date calendar_date(int day) {
    int days = day + days_before_year(1970);
    Date date = {.year = (int)(days / 365.2425), .month = 1}; /* never too late a year */
    while (days_before_year(date.year + 1) <= days)
        date.year++;
    days -= days_before_year(date.year);
    while (date.month < MONTHS && days_before_month(date.year, date.month + 1) <= days)
        date.month++;
    date.day = days - days_before_month(date.year, date.month) + 1;
    return date;
}

int calendar_weekday(int day) {
    return (day + days_before_year(1970)) % WEEKDAYS; /* the year 1 began on a Monday */
}

int calendar_months(int day) {
    Date date = calendar_date(day);
    return MONTHS * date.year + date.month - 1;
}

int calendar_month_start(int months) {
    return calendar_day((Date){months / MONTHS, months % MONTHS + 1, 1});
}

NumberText calendar_text(int day) {
    NumberText text;
    Date date = calendar_date(day);
    snprintf(text.text, sizeof text.text, "%04d-%02d-%02d", date.year % 10000, date.month % 100,
             date.day % 100);
    return text;
}

enum { LANGUAGES = 6, FEWEST_LETTERS = 3 };

/* A short form that fits two names, as "jui" does, is neither. */
static int find_named(const char *const (*names)[LANGUAGES], int count, const char *name) {
    char letters[16];
    size_t length = strlen(name);
    length -= length > 0 && name[length - 1] == '.';
    if (length < FEWEST_LETTERS || length >= sizeof letters)
        return -1;
    memcpy(letters, name, length);
    letters[length] = '\0';
    for (int language = 0; language < LANGUAGES; language++) {
        int found = -1, matches = 0;
        for (int i = 0; i < count; i++)
            if (cell_starts_with(names[i][language], letters)) {
                found = i;
                matches++;
            }
        if (matches == 1)
            return found;
    }
    return -1;
}

int calendar_month_named(const char *name) {
    static const char *const names[MONTHS][LANGUAGES] = {
        {"january", "januar", "janvier", "enero", "janeiro", "gennaio"},
        {"february", "februar", "février", "febrero", "fevereiro", "febbraio"},
        {"march", "märz", "mars", "marzo", "março", "marzo"},
        {"april", "april", "avril", "abril", "abril", "aprile"},
        {"may", "mai", "mai", "mayo", "maio", "maggio"},
        {"june", "juni", "juin", "junio", "junho", "giugno"},
        {"july", "juli", "juillet", "julio", "julho", "luglio"},
        {"august", "august", "août", "agosto", "agosto", "agosto"},
        {"september", "september", "septembre", "septiembre", "setembro", "settembre"},
        {"october", "oktober", "octobre", "octubre", "outubro", "ottobre"},
        {"november", "november", "novembre", "noviembre", "novembro", "novembre"},
        {"december", "dezember", "décembre", "diciembre", "dezembro", "dicembre"},
    };
    return find_named(names, MONTHS, name);
}

int calendar_weekday_named(const char *name) {
    static const char *const names[WEEKDAYS][LANGUAGES] = {
        {"monday", "montag", "lundi", "lunes", "segunda", "lunedì"},
        {"tuesday", "dienstag", "mardi", "martes", "terça", "martedì"},
        {"wednesday", "mittwoch", "mercredi", "miércoles", "quarta", "mercoledì"},
        {"thursday", "donnerstag", "jeudi", "jueves", "quinta", "giovedì"},
        {"friday", "freitag", "vendredi", "viernes", "sexta", "venerdì"},
        {"saturday", "samstag", "samedi", "sábado", "sábado", "sabato"},
        {"sunday", "sonntag", "dimanche", "domingo", "domingo", "domenica"},
    };
    return find_named(names, WEEKDAYS, name);
}
