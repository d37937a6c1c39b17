/* Any bytes are refused with a message, or give values that the noises can take. */
#include <math.h>

#include "fuzz.h"
#include "table/decode.h"
#include "table/observations.h"

static const char NAME[] = "table.csv";
static const Noise steak = {.name = "demand_steak", .product = "steak", .family = &family_poisson},
                   first = {.name = "demand_1", .product = "1", .family = &family_normal},
                   second = {.name = "demand_2", .product = "2", .family = &family_exponential},
                   any = {.name = "größe"};

static void check_refusal(const Error *error) {
    require(error->status == EBOC_BAD_INPUT && strncmp(error->message, NAME, strlen(NAME)) == 0,
            "a refusal names the file");
}

static void check_series(const Series *series, const Series *first_series) {
    require(series->count > 0 && series->summary, "something was read and reported");
    require(series->count + series->missing == first_series->count + first_series->missing,
            "each series accounts for the same rows");
    for (int i = 0; i < series->count; i++)
        require(isfinite(series->values[i]) &&
                    !(series->noise->family && noise_objection(series->noise, series->values[i])),
                "each value is possible");
}

static void read_as(const char *text, Series *series, int count, Arena *arena) {
    Error error = {0};
    if (!observations_parse(text, NAME, series, count, arena, &error)) {
        check_refusal(&error);
        return;
    }
    for (int i = 0; i < count; i++)
        check_series(&series[i], series);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Arena arena = {0};
    Error error = {0};
    const char *text = decode_bytes((const char *)data, size, NAME, &arena, &error);
    if (text) {
        require(!strchr(text, '\r'), "line ends are unified");
        read_as(text, &(Series){.noise = &steak}, 1, &arena);
        read_as(text, &(Series){.noise = &second}, 1, &arena);
        read_as(text, &(Series){.noise = &any, .header = "1"}, 1, &arena);
        read_as(text, (Series[]){{.noise = &first}, {.noise = &second}}, 2, &arena);
        read_as(text, (Series[]){{.noise = &any}, {.noise = &first, .header = "3"}}, 2, &arena);
    } else {
        check_refusal(&error);
    }
    arena_free(&arena);
    return 0;
}
