#include "cli/cli.h"
#include "cli/scores.h"
#include "store/backtest_file.h"

static bool show(const char *path, Format format, Arena *arena, Error *error) {
    if (!backtest_file_is_one(path))
        return digest_print(path, format, true, error);
    Scoreboard board;
    if (!backtest_file_read_scoreboard(path, arena, &board, error))
        return false;
    scores_print(&board, format);
    return true;
}

static int run(int argc, char **argv) {
    bool json = false, csv = false;
    const Option options[] = {{"--json", .flag = &json}, {"--csv", .flag = &csv}, {0}};
    Arena arena = {0};
    Words files = {0};
    Error error;
    bool ok = options_parse(argc, argv, options, 1, &files, &arena, &error) &&
              (!(json && csv) || FAIL(&error, EBOC_BAD_INPUT, "choose one of --json and --csv")) &&
              show(files.items[0],
                   json  ? FORMAT_JSON
                   : csv ? FORMAT_CSV
                         : FORMAT_TEXT,
                   &arena, &error);
    arena_free(&arena);
    return ok ? EXIT_DONE : cli_fail(&error);
}

const Command command_show = {
    "show",
    "print the summary of a result or a backtest",
    "OUT.h5 [--json | --csv]\n",
    run,
};
