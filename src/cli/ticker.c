#include "cli/ticker.h"

#include <stdio.h>

#include "parallel/signals.h"

/* A quick solve shows nothing, and a slow one no more often than the eye can follow. */
static const double FIRST_PRINT = 0.5, BETWEEN_PRINTS = 0.1;

static void print_progress(const Policy *policy, double elapsed) {
    const Agent *agent = &policy->agent;
    fprintf(stderr, "\r%.0f s: ", elapsed);
    if (policy->activity == ACTIVITY_TRAINING)
        fprintf(stderr, "training; lower bound %.8g after %d iterations",
                agent_value(agent, agent->model->initial), agent->progress.iterations);
    else
        fprintf(stderr, policy->activity == ACTIVITY_EVALUATING ? "measuring the policy's cost"
                                                                : "measuring the data's error");
    fprintf(stderr, " (Ctrl-C answers now)\033[K");
}

static bool poll_ticker(void *context) {
    Ticker *ticker = context;
    double elapsed = ticker->is_terminal ? clock_seconds() - ticker->started : 0;
    if (elapsed >= ticker->next_print) {
        ticker->next_print = elapsed + BETWEEN_PRINTS;
        ticker->has_printed = true;
        print_progress(ticker->policy, elapsed);
    }
    return signals_request() == STOP_NOW;
}

void ticker_start(Ticker *ticker, Policy *policy, bool is_terminal) {
    *ticker = (Ticker){policy, is_terminal, .started = clock_seconds(), .next_print = FIRST_PRINT};
    policy->poll = poll_ticker;
    policy->context = ticker;
    signals_catch_interrupt();
}

void ticker_end(const Ticker *ticker) {
    if (ticker->has_printed)
        fprintf(stderr, "\r\033[K");
}
