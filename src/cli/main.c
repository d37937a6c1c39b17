#include <errno.h>
#include <signal.h>
#include <stdio.h>

#include "base/numeric.h"
#include "base/text.h"
#include "base/version.h"
#include "cli/cli.h"
#include "store/h5.h"
#include "store/h5_reader.h"

static const Command *const commands[] = {
    &command_run, &command_solve, &command_backtest, &command_check, &command_show, &command_merge,
    NULL};

static void print_overview(FILE *stream) {
    fprintf(stream, "eboc: episodic Bayesian optimal control\n\nusage: eboc COMMAND ...\n\n");
    for (int i = 0; commands[i]; i++)
        fprintf(stream, "  %-10s%s\n", commands[i]->name, commands[i]->purpose);
    fprintf(stream,
            "\neboc COMMAND --help lists a command's options; eboc --version gives the version.\n"
            "Exit status: 0 done, 1 failed, 2 bad usage or input, 75 stopped early.\n");
}

static bool is_help(const char *word) {
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

static int run_command(const Command *command, int argc, char **argv) {
    for (int i = 1; i < argc; i++)
        if (is_help(argv[i])) {
            printf("eboc %s: %s\n\nusage: eboc %s %s", command->name, command->purpose,
                   command->name, command->usage);
            return EXIT_DONE;
        }
    return command->run(argc, argv);
}

static int dispatch(int argc, char **argv) {
    if (argc < 2 || is_help(argv[1]) || strcmp(argv[1], "help") == 0) {
        print_overview(argc < 2 ? stderr : stdout);
        return argc < 2 ? EXIT_BAD_INPUT : EXIT_DONE;
    }
    if (strcmp(argv[1], "--version") == 0) {
        printf("eboc %s\n", EBOC_VERSION);
        return EXIT_DONE;
    }
    Nearest nearest = {.word = argv[1]};
    for (int i = 0; commands[i]; i++) {
        if (strcmp(argv[1], commands[i]->name) == 0)
            return run_command(commands[i], argc - 1, argv + 1);
        nearest_offer(&nearest, commands[i]->name);
    }
    cli_note("unknown command '%s'; did you mean '%s'? See eboc --help", argv[1], nearest.best);
    return EXIT_BAD_INPUT;
}

int main(int argc, char **argv) {
    h5_setup();
    if (argc == 3 && strcmp(argv[1], H5_READER_COMMAND) == 0)
        h5_reader_serve(argv[2]);
    signal(SIGXFSZ, SIG_IGN); /* a write past `ulimit -f` then fails as one to a full disk does */
    numeric_setup();
    int status = dispatch(argc, argv);
    if (fflush(stdout) == 0 && !ferror(stdout))
        return status;
    cli_note("standard output cannot be written: %s", strerror(errno));
    return EXIT_FAILED;
}
