/* Prints the scoreboard of a backtest. */
#ifndef CLI_SCORES_H
#define CLI_SCORES_H

#include "backtest/scoreboard.h"
#include "cli/digest.h"

/* The warnings go to standard error too. */
void scores_print(const Scoreboard *board, Format format);

#endif
