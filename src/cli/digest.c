#include "cli/digest.h"

#include <math.h>
#include <stdio.h>

#include "base/json.h"
#include "cli/cli.h"

enum { FAILURES_SHOWN = 3 };

/* The text leaves out what a smaller study would show by chance. The report has the same limits,
 * and analysis/eboc/_figures/sizes.py gives their reasons. */
enum {
    RATE_SPAN = 10,
    RATE_EPISODES = 5,
    RATE_REPLICATIONS = 20,
    NORMALITY_REPLICATIONS = 100,
    COVERAGE_REPLICATIONS = 40,
    RANKING_REPLICATIONS = 10
};

enum { VALUE, CONVERGED, TRUTH_ERROR, A, B, B_LOW, B_HIGH, MEAN, SD, SKEWNESS, KS_P, FIGURES };

/* The attributes of a method that a summary shows. */
static const struct {
    const char *group, *name;
} figures[FIGURES] = {
    {"", "final_value"},    {"", "converged_share"},
    {"", "truth_error"},    {"/rate", "a"},
    {"/rate", "b"},         {"/rate", "b_low"},
    {"/rate", "b_high"},    {"/normality", "mean"},
    {"/normality", "sd"},   {"/normality", "skewness"},
    {"/normality", "ks_p"},
};

typedef struct {
    Result result;
    bool has_regret;
    double numbers[MAX_METHODS][FIGURES];
    double coverages[MAX_METHODS]; /* NaN unless data_error is recorded */
    Estimate regrets[MAX_METHODS][MAX_METHODS];
} Sheet;

static int not_run(const Result *result) {
    return result->study->replications - result->done - result->failed;
}

/* A factor of RATE_SPAN in the episodes, or in the observations if the episodes grow. */
static bool supports_rate(const Result *result) {
    const Study *study = result->study;
    if (result->done < RATE_REPLICATIONS)
        return false;
    if (study->growth <= 1)
        return study->episodes >= RATE_SPAN;
    int first = study_observations(study, 0) == 0;
    return study->episodes - first >= RATE_EPISODES &&
           study_observations(study, study->episodes - 1) >=
               RATE_SPAN * study_observations(study, first);
}

static void print_rate(const Study *study, const double *number) {
    printf("  rate       mean gap = %.4g %s^%.3f", number[A], study->growth > 1 ? "n" : "N",
           number[B]);
    if (isfinite(number[B_LOW]))
        printf(", with the exponent in [%.3f, %.3f]", number[B_LOW], number[B_HIGH]);
    printf("\n");
}

static void print_method(const Sheet *sheet, int m) {
    const Study *study = sheet->result.study;
    const double *number = sheet->numbers[m];
    int done = sheet->result.done;
    printf("\nmethod %s%s\n", cli_shown(study->methods[m].name).text,
           method_gives_bound(&study->methods[m]) ? "" : " (its value is no bound)");
    printf("  value      %.6g in the last episode, on average; %.4g%% of episodes converged\n",
           number[VALUE], 100 * number[CONVERGED]);
    if (isfinite(number[B]) && supports_rate(&sheet->result))
        print_rate(study, number);
    if (isfinite(number[SKEWNESS]) && done >= NORMALITY_REPLICATIONS)
        printf("  normality  at n = %lld: mean %.3f, sd %.3f, skewness %.3f, Kolmogorov-Smirnov p "
               "= %.3g\n",
               (long long)study_observations(study, study->episodes - 1), number[MEAN], number[SD],
               number[SKEWNESS], number[KS_P]);
    if (!isnan(sheet->coverages[m]) && done >= COVERAGE_REPLICATIONS)
        printf("  coverage   %.3g%% of the last episode's 95%% intervals for V* hold it\n",
               100 * sheet->coverages[m]);
    for (int other = m; sheet->has_regret && other >= 0; other--) {
        Estimate regret = sheet->regrets[m][other];
        if (other == m)
            printf("  regret     %.4g in [%.4g, %.4g], averaged over the episodes\n", regret.mean,
                   regret.low, regret.high);
        else if (done >= RANKING_REPLICATIONS)
            printf("             %+.4g in [%.4g, %.4g] against %s\n", regret.mean, regret.low,
                   regret.high, cli_shown(study->methods[other].name).text);
    }
}

static void print_left_out(const Sheet *sheet) {
    const Study *study = sheet->result.study;
    int done = sheet->result.done;
    bool has_rate = false, has_normality = false, has_coverage = false;
    for (int m = 0; m < study->method_count; m++) {
        has_rate |= isfinite(sheet->numbers[m][B]);
        has_normality |= isfinite(sheet->numbers[m][SKEWNESS]);
        has_coverage |= !isnan(sheet->coverages[m]);
    }
    Phrase list = {0};
    if (has_rate && !supports_rate(&sheet->result)) {
        if (study->growth > 1)
            phrase_list(&list,
                        "the rate (%d replications of %d episodes, over which n grows %d-fold)",
                        RATE_REPLICATIONS, RATE_EPISODES, RATE_SPAN);
        else
            phrase_list(&list, "the rate (%d replications of %d episodes)", RATE_REPLICATIONS,
                        RATE_SPAN);
    }
    if (has_normality && done < NORMALITY_REPLICATIONS)
        phrase_list(&list, "normality (%d replications)", NORMALITY_REPLICATIONS);
    if (has_coverage && done < COVERAGE_REPLICATIONS)
        phrase_list(&list, "coverage (%d replications)", COVERAGE_REPLICATIONS);
    if (sheet->has_regret && study->method_count > 1 && done < RANKING_REPLICATIONS)
        phrase_list(&list, "differences in regret (%d replications)", RANKING_REPLICATIONS);
    if (list.text[0])
        printf("\nA larger study would show: %s.\n", list.text);
}

static void print_failures(const Result *result) {
    printf("\n%d replication%s failed:\n", result->failed, result->failed == 1 ? "" : "s");
    int first = -1;
    for (int id = 0, n = 0; n < smaller_int(result->failed, FAILURES_SHOWN); id++) {
        if (result->statuses[id] != STATUS_FAILED)
            continue;
        printf("  %d: %s\n", id, cli_shown(result->reasons[n++]).text);
        first = first < 0 ? id : first;
    }
    printf("%sTo replay one, run the same study with --only %d and no -o.\n",
           result->failed > FAILURES_SHOWN ? "  The rest are in /failures.\n" : "", first);
}

static void print_text(const Sheet *sheet) {
    const Result *result = &sheet->result;
    const Study *study = result->study;
    printf("%s: %d of %d replications done%s; %d episodes of batch %d",
           cli_shown(result->file.path).text, result->done, study->replications,
           not_run(result) > 0 ? " (partial)" : "", study->episodes, study->batch);
    if (study->growth > 1)
        printf(" growing to %d", study_episode_steps(study, study->episodes - 1));
    printf(", discount %g\n", study->model.discount);
    if (isfinite(result->facts.value) && study_forgets(study))
        printf("V* = %.8g (%s); sigma is %s\n", result->facts.value, result->facts.value_method,
               result->facts.sigma_method);
    else if (isfinite(result->facts.value))
        printf("V* = %.8g (%s); sigma = %.6g\n", result->facts.value,
               cli_shown(result->facts.value_method).text, result->facts.sigma);
    bool has_sddp = false;
    for (int m = 0; result->done > 0 && m < study->method_count; m++) {
        print_method(sheet, m);
        has_sddp |=
            study->methods[m].solver == SOLVER_SDDP && method_gives_bound(&study->methods[m]);
    }
    if (result->done > 0)
        print_left_out(sheet);
    if (has_sddp)
        printf(
            "\nIntervals are 95%%. An SDDP value is a lower bound for its own scenario problem.\n");
    if (result->failed > 0)
        print_failures(result);
}

static void json_group(Json *json, const char *key, const double *numbers, int first, int end) {
    if (key)
        json_open(json, key, '{');
    for (int f = first; f < end; f++)
        json_number(json, figures[f].name, numbers[f]);
    if (key)
        json_close(json, '}');
}

static void json_method(Json *json, const Sheet *sheet, int m) {
    const Study *study = sheet->result.study;
    json_open(json, study->methods[m].name, '{');
    json_flag(json, "is_bound", method_gives_bound(&study->methods[m]));
    json_group(json, NULL, sheet->numbers[m], VALUE, A);
    json_group(json, "rate", sheet->numbers[m], A, MEAN);
    json_group(json, "normality", sheet->numbers[m], MEAN, FIGURES);
    if (study->records[RECORD_DATA_ERROR])
        json_number(json, "coverage", sheet->coverages[m]);
    if (sheet->has_regret) {
        json_estimate(json, "regret", sheet->regrets[m][m]);
        json_open(json, "regret_against", '{');
        for (int other = 0; other < study->method_count; other++)
            if (other != m)
                json_estimate(json, study->methods[other].name, sheet->regrets[m][other]);
        json_close(json, '}');
    }
    json_close(json, '}');
}

static void print_json(const Sheet *sheet) {
    const Result *result = &sheet->result;
    Json json = {.stream = stdout};
    json_open(&json, NULL, '{');
    json_number(&json, "replications", result->study->replications);
    json_number(&json, "done", result->done);
    json_number(&json, "failed", result->failed);
    json_flag(&json, "partial", not_run(result) > 0);
    json_number(&json, "episodes", result->study->episodes);
    json_open(&json, "reference", '{');
    json_number(&json, "value", result->facts.value);
    json_number(&json, "sigma", result->facts.sigma);
    json_number(&json, "value_error", result->facts.value_error);
    json_number(&json, "scenario_error", result->facts.scenario_error);
    json_close(&json, '}');
    json_open(&json, "methods", '{');
    for (int m = 0; m < result->study->method_count; m++)
        json_method(&json, sheet, m);
    json_close(&json, '}');
    json_close(&json, '}');
}

/* A spreadsheet runs a cell that starts like a formula, so such a name gets an apostrophe. */
void digest_print_csv_name(const char *name) {
    printf("\"%s", strchr("=+-@", name[strspn(name, " ")]) ? "'" : "");
    Shown shown = cli_shown(name);
    for (const char *c = shown.text; *c; c++)
        printf(*c == '"' ? "\"%c" : "%c", *c);
    putchar('"');
}

static void print_csv_number(double value) {
    printf(",%s", isfinite(value) ? text_from_number(value).text : "");
}

static void print_csv(const Sheet *sheet) {
    const Study *study = sheet->result.study;
    printf("method,is_bound,done,replications");
    for (int f = 0; f < FIGURES; f++)
        printf(",%s", figures[f].name);
    printf(",regret,regret_low,regret_high\n");
    for (int m = 0; m < study->method_count; m++) {
        Estimate regret = sheet->has_regret ? sheet->regrets[m][m] : (Estimate){NAN, NAN, NAN};
        digest_print_csv_name(study->methods[m].name);
        printf(",%d,%d,%d", method_gives_bound(&study->methods[m]), sheet->result.done,
               study->replications);
        for (int f = 0; f < FIGURES; f++)
            print_csv_number(sheet->numbers[m][f]);
        print_csv_number(regret.mean);
        print_csv_number(regret.low);
        print_csv_number(regret.high);
        putchar('\n');
    }
}

static bool read_sheet(Sheet *sheet, const char *path, Error *error) {
    Result *result = &sheet->result;
    if (!result_open(result, path, error))
        return false;
    sheet->has_regret = result->study->records[RECORD_REGRET];
    for (int m = 0; m < result->study->method_count; m++) {
        for (int f = 0; f < FIGURES; f++)
            sheet->numbers[m][f] =
                result_method_number(result, m, figures[f].group, figures[f].name);
        sheet->coverages[m] =
            result->study->records[RECORD_DATA_ERROR] ? result_last_coverage(result, m) : NAN;
        for (int other = 0; sheet->has_regret && other < result->study->method_count; other++)
            sheet->regrets[m][other] = result_regret(result, m, other);
    }
    return h5_check(&result->file, error);
}

bool digest_print(const char *path, Format format, bool with_warnings, Error *error) {
    static void (*const printers[])(const Sheet *) = {print_text, print_json, print_csv};
    Sheet sheet;
    bool ok = read_sheet(&sheet, path, error);
    if (ok && with_warnings) {
        digest_warn(&sheet.result.facts, sheet.result.study);
        digest_warn_of_stale(path, sheet.result.stale);
    }
    if (ok)
        printers[format](&sheet);
    result_close(&sheet.result);
    return ok;
}

void digest_warn(const ReferenceFacts *facts, const Study *study) {
    double tolerable = reference_tolerable_error(facts, study);
    double own_error = facts->value_error + fabs(facts->scenario_error);
    if (isnan(facts->value))
        cli_note(
            "warning: there are no gaps, scaled errors or regrets, because the solve for V* %s",
            facts->value_method);
    else if (isnan(facts->sigma) && !study_forgets(study))
        cli_note("warning: there is no test of normality, because the solve for sigma %s",
                 facts->sigma_method);
    if (own_error > tolerable)
        cli_note("WARNING: V* = %.8g is not accurate. It may be off by %.3g, and more than %.3g "
                 "can bend the "
                 "measured rate. Every gap, scaled error and regret of this study is measured "
                 "against it (%s)",
                 facts->value, own_error, tolerable, facts->value_method);
    for (int m = 0; m < study->method_count; m++)
        if (fabs(facts->truth_errors[m]) > tolerable)
            cli_note("warning: even with the noise known, method %s is off by %.3g, and more than "
                     "%.3g can "
                     "bend the measured rate; that is its scenarios' or its solver's error",
                     study->methods[m].name, facts->truth_errors[m], tolerable);
}

void digest_warn_of_builds(const char *output, const Builds *builds) {
    if (builds->count < 2)
        return;
    cli_note("warning: %s mixes the work of %d builds, so no single run may repeat it to the bit. "
             "/run/builds lists them:",
             output, builds->count);
    for (int b = 0; b < builds->count; b++)
        cli_note("  %s", builds->items[b].text);
}

void digest_warn_of_stale(const char *output, int count) {
    if (count > 0)
        cli_note(
            "warning: %d replication%s of %s %s measured against another reference than its "
            "own, or one that an earlier eboc did not keep. Gaps, scaled errors, policy errors "
            "and regrets may not compare with those of the rest. %s lists the ids, and eboc "
            "run --force starts afresh",
            count, count == 1 ? "" : "s", output, count == 1 ? "was" : "were", STALE_IDS_PATH);
}
