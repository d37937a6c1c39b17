#include "cli/options.h"

#include <string.h>

#include "base/text.h"

static bool add_word(Words *words, const char *word, int most, Arena *arena, Error *error) {
    if (!words->items)
        words->items = ARENA_NEW(arena, const char *, most);
    if (!words->items)
        return error_no_memory(error);
    words->items[words->count++] = word;
    return true;
}

static const Option *find_option(const Option *options, const char *command, const char *word,
                                 Error *error) {
    size_t length = strcspn(word, "=");
    Nearest nearest = {.word = word};
    for (const Option *option = options; option->name; option++) {
        if (strlen(option->name) == length && strncmp(option->name, word, length) == 0)
            return option;
        nearest_offer(&nearest, option->name);
    }
    error_set(error, EBOC_BAD_INPUT,
              "%s has no option '%.*s'; did you mean '%s'? See eboc %s --help", command,
              (int)length, word, nearest.best, command);
    return NULL;
}

bool options_parse(int argc, char **argv, const Option *options, int most_files, Words *files,
                   Arena *arena, Error *error) {
    bool only_files = false;
    for (int i = 1; i < argc; i++) {
        const char *word = argv[i], *equals = strchr(word, '=');
        if (only_files || word[0] != '-') {
            if (!add_word(files, word, argc, arena, error))
                return false;
            continue;
        }
        only_files = strcmp(word, "--") == 0;
        if (only_files)
            continue;
        const Option *option = find_option(options, argv[0], word, error);
        if (!option)
            return false;
        if (option->flag ? equals != NULL : !equals && i + 1 == argc)
            return FAIL(error, EBOC_BAD_INPUT, "%s %s", option->name,
                        option->flag ? "takes no value" : "needs a value");
        if (option->flag)
            *option->flag = true;
        else if (option->value)
            *option->value = equals ? equals + 1 : argv[++i];
        else if (!add_word(option->values, equals ? equals + 1 : argv[++i], argc, arena, error))
            return false;
    }
    if (files->count == 0)
        return FAIL(error, EBOC_BAD_INPUT, "%s needs a file; see eboc %s --help", argv[0], argv[0]);
    return files->count <= most_files ||
           FAIL(error, EBOC_BAD_INPUT, "%s takes one file, but got '%s' too", argv[0],
                files->items[1]);
}

bool options_split(const char *option, const char *text, const char **name, const char **value,
                   Arena *arena, Error *error) {
    const char *equals = strchr(text, '=');
    if (!equals)
        return FAIL(error, EBOC_BAD_INPUT, "%s %s: expected NAME=VALUE", option, text);
    *name = arena_format(arena, "%.*s", (int)(equals - text), text);
    *value = equals + 1;
    return *name || error_no_memory(error);
}

bool options_read_seconds(const char *option, const char *text, double *seconds, Error *error) {
    return !text || (text_to_number(text, seconds) && *seconds >= 0) ||
           FAIL(error, EBOC_BAD_INPUT, "%s %s: expected a number of seconds", option, text);
}
