#include "cli/scores.h"

#include <stdio.h>

#include "base/json.h"
#include "cli/cli.h"

/* A difference below this share of the cost is the solvers' rounding. */
static const double SAME_COST = 1e-9;

static const char *plural(int count) {
    return count == 1 ? "" : "s";
}

static void print_difference(const Score *score, const Score *first) {
    Estimate difference = score->difference;
    double rounding = SAME_COST * fabs(first->mean_cost);
    if (isnan(difference.low))
        printf("  %+.4g", difference.mean);
    else if (difference.low >= -rounding && difference.high <= rounding)
        printf("  the same");
    else
        printf("  %+.4g [%+.4g, %+.4g]: %s", difference.mean, difference.low, difference.high,
               difference.high < 0  ? "cheaper"
               : difference.low > 0 ? "dearer"
                                    : "may be chance");
}

static void print_text(const Scoreboard *board) {
    printf("%s: learned from %d row%s, then lived through %d step%s, solving every ",
           cli_shown(board->data_path).text, board->history, plural(board->history), board->steps,
           plural(board->steps));
    if (board->batch > 1)
        printf("%d ", board->batch);
    printf("step%s", plural(board->batch));
    if (board->skipped > 0)
        printf("; skipped %d row%s", board->skipped, plural(board->skipped));
    int width = (int)strlen("method");
    for (int m = 0; m < board->method_count; m++)
        width = larger_int(width, (int)strlen(board->names[m]));
    printf("\n\n%-*s  %12s  %12s", width, "method", "total cost", "a step");
    if (board->method_count > 1)
        printf("  a step, minus %s's [95%%]", cli_shown(board->names[0]).text);
    for (int m = 0; m < board->method_count; m++) {
        const Score *score = &board->scores[m];
        printf("\n%-*s  %12.7g  %12.6g", width, cli_shown(board->names[m]).text,
               score->mean_cost * board->steps, score->mean_cost);
        if (m > 0)
            print_difference(score, board->scores);
    }
    printf("\n");
}

static void print_json(const Scoreboard *board) {
    Json json = {.stream = stdout};
    json_open(&json, NULL, '{');
    json_number(&json, "steps", board->steps);
    json_number(&json, "skipped", board->skipped);
    json_open(&json, "methods", '{');
    for (int m = 0; m < board->method_count; m++) {
        json_open(&json, board->names[m], '{');
        json_number(&json, "mean_cost", board->scores[m].mean_cost);
        json_estimate(&json, "difference", board->scores[m].difference);
        json_close(&json, '}');
    }
    json_close(&json, '}');
    json_open(&json, "warnings", '[');
    for (int w = 0; w < board->warning_count; w++) {
        json_open(&json, NULL, '{');
        json_text(&json, "kind", board->warning_kinds[w]);
        json_text(&json, "message", board->warning_messages[w]);
        json_close(&json, '}');
    }
    json_close(&json, ']');
    json_close(&json, '}');
}

static void print_csv(const Scoreboard *board) {
    printf("method,steps,mean_cost,difference_mean,difference_low,difference_high\n");
    for (int m = 0; m < board->method_count; m++) {
        const Score *score = &board->scores[m];
        const double numbers[] = {score->mean_cost, score->difference.mean, score->difference.low,
                                  score->difference.high};
        digest_print_csv_name(board->names[m]);
        printf(",%d", board->steps);
        for (int i = 0; i < COUNT_OF(numbers); i++)
            printf(",%s", isfinite(numbers[i]) ? text_from_number(numbers[i]).text : "");
        printf("\n");
    }
}

void scores_print(const Scoreboard *board, Format format) {
    static void (*const printers[])(const Scoreboard *) = {
        [FORMAT_TEXT] = print_text, [FORMAT_JSON] = print_json, [FORMAT_CSV] = print_csv};
    printers[format](board);
    for (int w = 0; w < board->warning_count; w++)
        cli_note("warning: %s", board->warning_messages[w]);
}
