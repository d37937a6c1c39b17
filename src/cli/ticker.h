/* Watches over a solve: it shows the progress on a terminal, and asks for an answer on Ctrl-C. */
#ifndef CLI_TICKER_H
#define CLI_TICKER_H

#include "agent/policy.h"

typedef struct {
    const Policy *policy;
    bool is_terminal, has_printed;
    double started, next_print;
} Ticker;

/* Becomes the policy's poll. */
void ticker_start(Ticker *ticker, Policy *policy, bool is_terminal);
void ticker_end(const Ticker *ticker);

#endif
