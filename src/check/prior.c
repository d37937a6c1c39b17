/* The test is the likelihood ratio between the free fit and what the prior lets the belief reach:
 * the likeliest θ within its ranges, or else the posterior's mean. */
#include "check/prior.h"

#include <math.h>

#include "check/misfit_cost.h"
#include "check/tails.h"

/* The mean of these many draws is within an eighth of a deviation of the posterior's. */
enum { DRAWS = 64 };

/* A free fit to fewer values is too sharp for the χ² law, and its evidence counts for a tenth. */
enum { FEW_VALUES = 5 };
static const double TRUST_IN_FEW = 0.1;

typedef struct {
    const FreeFit *fit;
    double chance;
    double held[MAX_PARAMETERS]; /* the θ that the prior allows */
} Conflict;

static bool has_ranges(const Noise *noise) {
    return noise->family->vague_ranges != NULL;
}

/* Of a joint noise, the component's mean and deviation. */
static void find_posterior_mean(const FreeFit *fit, double *mean) {
    const Noise *noise = fit->learned;
    int k = 1 + noise->followers, count = noise_parameter_count(&fit->alone);
    double theta[MAX_PARAMETERS];
    Random random;
    random_start(&random, (RandomKey){0, WHOLE_STUDY}, STREAM_BELIEF, 0);
    fill(mean, 0, (size_t)count);
    for (int d = 0; d < DRAWS; d++) {
        noise->family->draw(noise, fit->posterior, &random, theta);
        if (k > 1) {
            theta[0] = theta[fit->component];
            theta[1] = sqrt(theta[k + row_at(fit->component, k + 1)]);
        }
        add_scaled(mean, 1.0 / DRAWS, theta, count);
    }
}

static void weigh_conflict(const FreeFit *fit, Conflict *conflict) {
    const Noise *noise = fit->learned, *alone = &fit->alone;
    double n = fit->evidence.count;
    int freedom = noise_parameter_count(alone) - (alone->family->support == SUPPORT_LISTED);
    if (has_ranges(noise))
        noise->family->fit(noise, &fit->evidence, conflict->held);
    else
        find_posterior_mean(fit, conflict->held);
    double gain = 2 * (noise_log_likelihood(alone, fit->theta, &fit->evidence) -
                       noise_log_likelihood(alone, conflict->held, &fit->evidence));
    /* n/(n + 2) is about Bartlett's correction for two parameters. */
    gain *= n < FEW_VALUES ? TRUST_IN_FEW : n / (n + 2);
    conflict->fit = fit;
    conflict->chance = gain > 0 && isfinite(gain) && freedom > 0
                           ? tail_of_chi_square(gain, has_ranges(noise) ? 1 : freedom)
                           : 1;
}

static Phrase describe_ranges(const Conflict *conflict) {
    const FreeFit *fit = conflict->fit;
    Phrase phrase = {0};
    for (int i = 0; i < 2; i++) {
        const double *range = fit->learned->prior + row_at(i, 2);
        if (fit->theta[i] < range[0] || fit->theta[i] > range[1])
            phrase_list(&phrase, "%s = %.4g (the range is [%g, %g])",
                        fit->alone.family->truth_keys[i].name, fit->theta[i], range[0], range[1]);
    }
    return phrase;
}

/* Of listed values, only the probability that differs most. */
static Phrase describe_pull(const Conflict *conflict) {
    const Noise *noise = &conflict->fit->alone;
    const double *held = conflict->held, *likeliest = conflict->fit->theta;
    Phrase phrase = {0};
    int worst = 0;
    for (int i = 0; i < noise_parameter_count(noise); i++)
        if (noise->family->support != SUPPORT_LISTED)
            phrase_list(&phrase, "%s at %.4g where they say %.4g",
                        noise->family->truth_keys[i].name, held[i], likeliest[i]);
        else if (fabs(held[i] - likeliest[i]) > fabs(held[worst] - likeliest[worst]))
            worst = i;
    if (noise->family->support == SUPPORT_LISTED)
        phrase_list(&phrase, "the chance of %g at %.2g where they say %.2g", noise->values[worst],
                    held[worst], likeliest[worst]);
    return phrase;
}

void check_prior(const Sample *sample, const FreeFit *fits, Warnings *warnings) {
    Conflict worst = {.chance = sample->level / sample->group_count}, conflict;
    for (const FreeFit *fit = fits; fit < fits + sample->group_count; fit++) {
        if (!fit->learned || fit->learned->vague_pool)
            continue;
        weigh_conflict(fit, &conflict);
        if (conflict.chance < worst.chance &&
            (!has_ranges(fit->learned) || describe_ranges(&conflict).text[0]))
            worst = conflict;
    }
    if (!worst.fit)
        return;
    const char *name = sample->data->study->noises[worst.fit->group->noise].learned_as;
    if (has_ranges(worst.fit->learned))
        warnings_add(warnings, WARNING_PRIOR_RANGE,
                     "the prior's range excludes the data of %s, which point to %s; widen it, or "
                     "use 'prior: vague'%s",
                     name, describe_ranges(&worst).text, misfit_cost(sample, worst.fit).text);
    else
        warnings_add(warnings, WARNING_PRIOR_RANGE,
                     "the prior overrules the data of %s: it holds %s; weaken it, or use 'prior: "
                     "vague'%s",
                     name, describe_pull(&worst).text, misfit_cost(sample, worst.fit).text);
}
