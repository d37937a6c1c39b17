#include "cli/listing.h"

#include <stdio.h>

#include "cli/cli.h"

enum { TITLE_WIDTH = 13, LINE_WIDTH = 100, MOST_SINGLE_LINES = 12 };

static int stem_length(const Variable *variable) {
    return (int)strcspn(variable->name, "[");
}

static int family_size(const Variable *variables, int count) {
    int stem = stem_length(variables), size = 1;
    while (variables->name[stem] && size < count &&
           strncmp(variables[size].name, variables->name, (size_t)stem + 1) == 0)
        size++;
    return size;
}

static void print_wrapped(const Phrase *item, int *column) {
    if (*column + 1 + (int)strlen(item->text) > LINE_WIDTH)
        *column = printf("\n%*s", TITLE_WIDTH + 1, "") - 1;
    *column += printf(" %s", item->text);
}

static void print_family(const char *title, const Variable *variables, const double *values,
                         int count) {
    int stem = stem_length(variables), zeros = 0;
    Phrase family = {0};
    phrase_list(&family, "%.*s", stem, variables->name);
    int column = printf("%-*s%s:", TITLE_WIDTH, title, family.text);
    for (int i = 0; i < count; i++) {
        Phrase item = {0};
        phrase_list(&item, "%s %.6g", variables[i].name + stem, values[i]);
        if (values[i] == 0)
            zeros++;
        else
            print_wrapped(&item, &column);
    }
    Phrase rest = {0};
    phrase_list(&rest,
                zeros == count ? "all %d are 0"
                : zeros == 1   ? "and %d that is 0"
                               : "and %d that are 0",
                zeros);
    if (zeros > 0)
        print_wrapped(&rest, &column);
    printf("\n");
}

void listing_print(const char *title, const Variable *variables, const double *values, int count) {
    for (int i = 0, size; i < count; i += size) {
        size = count > MOST_SINGLE_LINES ? family_size(variables + i, count - i) : 1;
        if (size == 1)
            printf("%-*s%s = %.6g\n", TITLE_WIDTH, i == 0 ? title : "",
                   cli_shown(variables[i].name).text, values[i]);
        else
            print_family(i == 0 ? title : "", variables + i, values + i, size);
    }
}
