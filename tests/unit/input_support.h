/* What the tests of the input layer share: text to build up, and files to read it from. */
#ifndef TESTS_INPUT_SUPPORT_H
#define TESTS_INPUT_SUPPORT_H

#include <ftw.h>
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "input/study_file.h"
#include "model_dump.h"
#include "support.h"

#define assert_holds(text, part)                                                                   \
    (strstr(text, part) ? (void)0 : fail_at(__FILE__, __LINE__, "\"%s\" lacks \"%s\"", text, part))

/* Starts as {0}; free `bytes`. */
typedef struct {
    char *bytes;
    size_t size, room;
} Text;

static inline void reserve(Text *text, size_t size) {
    if (size < text->room)
        return;
    text->room = 2 * size + 1;
    char *bytes = realloc(text->bytes, text->room);
    if (!bytes)
        fail_at(__FILE__, __LINE__, "out of memory");
    text->bytes = bytes;
}

PRINTF_LIKE(2, 3) static inline void append(Text *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    size_t length = (size_t)vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    reserve(text, text->size + length);
    va_start(arguments, format);
    text->size += (size_t)vsnprintf(text->bytes + text->size, length + 1, format, arguments);
    va_end(arguments);
}

/* The format takes the index, from 0, at most once. */
static inline void repeat(Text *text, int count, const char *format) {
    for (int i = 0; i < count; i++)
        append(text, format, i);
}

typedef struct {
    const char *name;
    bool has_mark;
} Encoding;

static const Encoding ENCODINGS[] = {
    {"UTF-8", false},   {"UTF-8", true},     {"UTF-16LE", true}, {"UTF-16LE", false},
    {"UTF-16BE", true}, {"UTF-16BE", false}, {"UTF-32LE", true}, {"WINDOWS-1252", false},
};

static inline Text encoded(const char *utf8, Encoding encoding, const char *line_end) {
    Text source = {0}, result = {0};
    append(&source, "%s", encoding.has_mark ? "\uFEFF" : "");
    for (size_t length; *utf8; utf8 += length + (utf8[length] == '\n')) {
        length = strcspn(utf8, "\n");
        append(&source, "%.*s%s", (int)length, utf8, utf8[length] ? line_end : "");
    }
    reserve(&result, 4 * source.size);
    char *in = source.bytes, *out = result.bytes;
    size_t room = result.room;
    iconv_t converter = iconv_open(encoding.name, "UTF-8");
    assert_int_equal(iconv(converter, &in, &source.size, &out, &room), 0);
    iconv_close(converter);
    free(source.bytes);
    result.size = (size_t)(out - result.bytes);
    return result;
}

/* A group's set-up and tear-down: its tests run in an empty folder of their own. */
static inline int enter_scratch_folder(void **state) {
    static char path[4096];
    const char *parent = getenv("TMPDIR");
    snprintf(path, sizeof path, "%s/eboc-XXXXXX", parent && *parent == '/' ? parent : "/tmp");
    *state = mkdtemp(path);
    return *state ? chdir(path) : -1;
}

static inline int remove_entry(const char *path, const struct stat *status UNUSED, int kind UNUSED,
                               struct FTW *place UNUSED) {
    return remove(path);
}

static inline int remove_scratch_folder(void **state) {
    return !*state || chdir("/") || nftw(*state, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

static inline void write_bytes(const char *path, const char *bytes, size_t size) {
    FILE *file = fopen(path, "wb");
    if (!file)
        fail_at(__FILE__, __LINE__, "%s cannot be written", path);
    assert_int_equal(fwrite(bytes, 1, size, file), size);
    assert_int_equal(fclose(file), 0);
}

static inline void write_text(const char *path, const char *text) {
    write_bytes(path, text, strlen(text));
}

/* Reads the text as the file s.yaml, with a --set option unless that is NULL. */
static inline Study *try_study(const char *text, const char *setting, Error *error) {
    write_text("s.yaml", text);
    return study_file_read("s.yaml", &setting, setting != NULL, error);
}

static inline Study *accepted(const char *text, const char *setting) {
    Error error;
    Study *study = try_study(text, setting, &error);
    assert_ok(study, error);
    return study;
}

static inline void assert_refused(const char *text, const char *setting, const char *place,
                                  const char *cause) {
    Error error;
    if (try_study(text, setting, &error))
        fail_at(__FILE__, __LINE__, "accepted, though \"%s\" was expected", cause);
    assert_int_equal(error.status, EBOC_BAD_INPUT);
    assert_holds(error.message, place);
    assert_holds(error.message, cause);
}

static inline void assert_same_model(const Study *a, const Study *b) {
    char *first = model_dump(a), *second = model_dump(b);
    assert_string_equal(first, second);
    free(first);
    free(second);
}

/* Like `accepted`, and checks that the resolved study reads to the same text and the same bits. */
static inline Study *accepted_twice(const char *text, const char *setting) {
    Study *study = accepted(text, setting);
    Error error;
    Study *again = study_file_parse(study->resolved, "resolved", &error);
    assert_ok(again, error);
    assert_null(strstr(study->resolved, ".csv"));
    assert_string_equal(again->resolved, study->resolved);
    assert_same_model(again, study);
    study_free(again);
    return study;
}

/* The base file with `from` replaced by `to`. */
typedef struct {
    const char *from, *to, *place, *cause;
} Mistake;

static inline void check_mistakes(const char *base, const Mistake *mistakes, int count) {
    for (const Mistake *mistake = mistakes; mistake < mistakes + count; mistake++) {
        const char *at = strstr(base, mistake->from);
        assert_ok(at, (Error){.message = "the base file lacks the text to replace"});
        Text text = {0};
        append(&text, "%.*s%s%s", (int)(at - base), base, mistake->to, at + strlen(mistake->from));
        assert_refused(text.bytes, NULL, mistake->place, mistake->cause);
        free(text.bytes);
    }
}

static const char INVENTORY[] =
    "model:\n"
    "  discount: 0.6\n"
    "  inventory:\n"
    "    - name: steak\n"
    "      order_cost: 1\n"
    "      holding_cost: 2\n"
    "      backorder_cost: 3\n"
    "      demand: {family: exponential, prior: {shape: 1, rate: 1}, truth: {mean: 10}}\n"
    "study:\n"
    "  replications: 200\n"
    "  episodes: 100\n"
    "  batch: 20\n";

static const char RESERVOIR[] = "model:\n"
                                "  discount: 0.95\n"
                                "  parameters: {load: 10, capacity: 2 * load}\n"
                                "  states:\n"
                                "    water: {initial: 12, min: 0}\n"
                                "  controls:\n"
                                "    release: {min: 0}\n"
                                "    spill: {min: 0}\n"
                                "  noise:\n"
                                "    inflow: {family: discrete, values: [0, 4, 10, 22]}\n"
                                "  cost: max(0, load - release, 5 * (load - release) - 16)\n"
                                "  dynamics:\n"
                                "    water: water - release - spill + inflow\n"
                                "  constraints:\n"
                                "    - water - release - spill >= 0\n"
                                "    - water - release - spill <= capacity\n";

#endif
