/* The file of a backtest. docs/backtest.md describes it. */
#ifndef STORE_BACKTEST_FILE_H
#define STORE_BACKTEST_FILE_H

#include "backtest/backtest.h"

/* A backtest may replace an older one, but no other file. */
bool backtest_file_check_target(const char *path, Error *error);

bool backtest_file_write(const char *path, const Backtest *backtest, Error *error);

/* Whether the file says that it is a backtest, of whatever version. */
bool backtest_file_is_one(const char *path);

bool backtest_file_read_scoreboard(const char *path, Arena *arena, Scoreboard *board, Error *error);

#endif
