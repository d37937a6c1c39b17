#include "cli/cli.h"
#include "cli/digest.h"

static int run(int argc, char **argv) {
    bool json = false, csv = false;
    const Option options[] = {{"--json", .flag = &json}, {"--csv", .flag = &csv}, {0}};
    Arena arena = {0};
    Words files = {0};
    Error error;
    bool ok = options_parse(argc, argv, options, 1, &files, &arena, &error) &&
              (!(json && csv) || FAIL(&error, EBOC_BAD_INPUT, "choose one of --json and --csv")) &&
              digest_print(files.items[0],
                           json  ? FORMAT_JSON
                           : csv ? FORMAT_CSV
                                 : FORMAT_TEXT,
                           true, &error);
    arena_free(&arena);
    return ok ? EXIT_DONE : cli_fail(&error);
}

const Command command_show = {
    "show",
    "print a result's summary",
    "OUT.h5 [--json | --csv]\n",
    run,
};
