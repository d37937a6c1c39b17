#include "store/result_summary.h"

#include "store/result_layout.h"

static void add_vector(H5File *file, const Method *method, const char *path,
                       const char *description, const char *axis, int count, const double *values) {
    H5Shape shape = {.rank = 1, .sizes = {(size_t)count}, .axes = {axis}};
    h5_add_dataset(file, result_method_path(method, path).text, description, shape, values);
}

static void write_rate(H5File *file, const Method *method, const Rate *rate) {
    add_vector(file, method, "/rate/mean_gap", "the gap, averaged over the replications", "episode",
               rate->episodes, rate->mean_gap);
    add_vector(file, method, "/rate/standard_error", "of the mean gap", "episode", rate->episodes,
               rate->standard_error);
    MethodPath group = result_method_path(method, "/rate");
    h5_set_number(file, group.text, "a", rate->a);
    h5_set_number(file, group.text, "b", rate->b);
    h5_set_number(file, group.text, "b_low", rate->b_low);
    h5_set_number(file, group.text, "b_high", rate->b_high);
}

static void write_normality(H5File *file, const Method *method, const Normality *normality,
                            int replications) {
    add_vector(file, method, "/normality/theoretical", "standard normal quantiles", "rank",
               replications, normality->theoretical);
    add_vector(file, method, "/normality/empirical", "the last scaled errors over sigma, ascending",
               "rank", replications, normality->empirical);
    add_vector(file, method, "/normality/histogram_edges", "the edges of the bins", "edge",
               HISTOGRAM_BINS + 1, normality->edges);
    add_vector(file, method, "/normality/histogram_density", "the density in each bin", "bin",
               HISTOGRAM_BINS, normality->density);
    MethodPath group = result_method_path(method, "/normality");
    h5_set_number(file, group.text, "mean", normality->mean);
    h5_set_number(file, group.text, "sd", normality->sd);
    h5_set_number(file, group.text, "skewness", normality->skewness);
    h5_set_number(file, group.text, "ks_p", normality->ks_p);
}

static void write_coverage(H5File *file, const Method *method, const Moments *coverage,
                           int episodes, Arena *arena) {
    double *shares = ARENA_NEW(arena, double, episodes);
    if (!shares)
        return;
    for (int e = 0; e < episodes; e++)
        shares[e] = moments_mean(&coverage[e]);
    add_vector(file, method, "/data_error/coverage", "the share of the intervals that hold V*",
               "episode", episodes, shares);
}

static void write_method(H5File *file, const Method *method, const MethodSummary *summary,
                         double truth_error) {
    MethodPath group = result_method_path(method, "");
    h5_set_text(file, group.text, "solver", solver_names[method->solver]);
    h5_set_text(file, group.text, "belief", belief_names[method->belief]);
    h5_set_integer(file, group.text, "is_bound", method_gives_bound(method));
    h5_set_number(file, group.text, "truth_error", truth_error);
    h5_set_number(file, group.text, "final_value", moments_mean(&summary->final_value));
    h5_set_number(file, group.text, "converged_share", moments_mean(&summary->converged));
}

/* With no episodes, it writes the overall comparison. */
static void write_comparison(H5File *file, const Moments *moments, size_t methods, size_t episodes,
                             Arena *arena) {
    static const char *const ends[] = {"mean", "low", "high"};
    static const char *const descriptions[] = {
        "the regret of method i minus that of method j; on the diagonal, i's own",
        "the low end of its paired 95% interval", "the high end of its paired 95% interval"};
    H5Shape shape = {.rank = episodes ? 3 : 2,
                     .sizes = {methods, methods, episodes},
                     .axes = {"method", "other method", "episode"}};
    size_t count = methods * methods * (episodes ? episodes : 1);
    double *values = ARENA_NEW(arena, double, 3 * count);
    for (size_t i = 0; values && i < count; i++) {
        Estimate estimate = moments_estimate(&moments[i]);
        values[i] = estimate.mean;
        values[count + i] = estimate.low;
        values[2 * count + i] = estimate.high;
    }
    for (size_t end = 0; end < 3; end++) {
        const char *path =
            arena_format(arena, "/comparison/%s%s", episodes ? "" : "overall_", ends[end]);
        if (!arena->failed)
            h5_add_dataset(file, path, descriptions[end], shape, values + end * count);
    }
}

bool result_write_summary(H5File *file, const Summary *summary, const ReferenceFacts *facts,
                          Arena *arena, Error *error) {
    const Study *study = summary->study;
    for (int m = 0; m < study->method_count; m++) {
        const Method *method = &study->methods[m];
        write_method(file, method, &summary->methods[m], facts->truth_errors[m]);
        write_rate(file, method, &summary->methods[m].rate);
        write_normality(file, method, &summary->methods[m].normality, study->replications);
        if (summary->methods[m].coverage)
            write_coverage(file, method, summary->methods[m].coverage, study->episodes, arena);
    }
    if (summary->regret_overall) {
        size_t methods = (size_t)study->method_count;
        write_comparison(file, summary->regret_by_episode, methods, (size_t)study->episodes, arena);
        write_comparison(file, summary->regret_overall, methods, 0, arena);
    }
    return !arena->failed || error_no_memory(error);
}
