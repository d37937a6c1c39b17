#include "study/summary.h"

bool summary_start(Summary *summary, const Study *study, const Layout *layout, double value,
                   double sigma, Arena *arena, Error *error) {
    int methods = study->method_count;
    *summary = (Summary){.study = study,
                         .layout = layout,
                         .value = value,
                         .sigma = sigma,
                         .methods = ARENA_NEW(arena, MethodSummary, methods)};
    for (int m = 0; m < methods && !arena->failed; m++) {
        rate_start(&summary->methods[m].rate, study->replications, study->episodes, arena);
        normality_start(&summary->methods[m].normality, study->replications, arena);
        if (study->records[RECORD_DATA_ERROR])
            summary->methods[m].coverage = ARENA_NEW(arena, Moments, study->episodes);
    }
    if (study->records[RECORD_REGRET]) {
        summary->regret_by_episode =
            ARENA_NEW(arena, Moments, row_at(methods * methods, study->episodes));
        summary->regret_overall = ARENA_NEW(arena, Moments, row_at(methods, methods));
    }
    return !arena->failed || error_no_memory(error);
}

static const double *series(const Summary *summary, const Record *record, int method, Field field) {
    return record->values + layout_index(summary->layout, method, field, 0);
}

static void compare_regrets(Summary *summary, const Record *record, int i, int j) {
    int episodes = summary->study->episodes, pair = i * summary->study->method_count + j;
    const double *own = series(summary, record, i, FIELD_REGRET);
    const double *other = series(summary, record, j, FIELD_REGRET);
    double sum = 0;
    for (int e = 0; e < episodes; e++) {
        double difference = i == j ? own[e] : own[e] - other[e];
        moments_add(&summary->regret_by_episode[row_at(pair, episodes) + e], difference);
        sum += difference;
    }
    moments_add(&summary->regret_overall[pair], sum / episodes);
}

static void count_coverage(Summary *summary, const Record *record, int m) {
    const double *low = series(summary, record, m, FIELD_DATA_ERROR_LOW);
    const double *high = series(summary, record, m, FIELD_DATA_ERROR_HIGH);
    for (int e = 0; e < summary->study->episodes; e++)
        if (!isnan(low[e] + high[e] + summary->value))
            moments_add(&summary->methods[m].coverage[e],
                        low[e] <= summary->value && summary->value <= high[e]);
}

void summary_add(Summary *summary, const Record *record) {
    int episodes = summary->study->episodes, methods = summary->study->method_count;
    for (int m = 0; m < methods; m++) {
        MethodSummary *own = &summary->methods[m];
        rate_add(&own->rate, series(summary, record, m, FIELD_GAP));
        if (summary->sigma > 0)
            normality_add(&own->normality,
                          series(summary, record, m, FIELD_SCALED_ERROR)[episodes - 1] /
                              summary->sigma);
        moments_add(&own->final_value, series(summary, record, m, FIELD_VALUE)[episodes - 1]);
        moments_add(&own->converged,
                    sum_of(series(summary, record, m, FIELD_CONVERGED), episodes) / episodes);
        if (own->coverage)
            count_coverage(summary, record, m);
        for (int other = 0; summary->regret_overall && other < methods; other++)
            compare_regrets(summary, record, m, other);
    }
}

void summary_finish(Summary *summary) {
    for (int m = 0; m < summary->study->method_count; m++) {
        rate_finish(&summary->methods[m].rate, summary->study->grown_observations,
                    summary->study->seed);
        normality_finish(&summary->methods[m].normality);
    }
}
