/* What a study's records add up to. They pass through one at a time, and are not kept. */
#ifndef STUDY_SUMMARY_H
#define STUDY_SUMMARY_H

#include "study/normality.h"
#include "study/rate.h"
#include "study/record.h"

typedef struct {
    Rate rate;
    Normality normality;
    Moments final_value, converged;
    Moments *coverage; /* with data_error, by episode: whether the interval holds V* */
} MethodSummary;

typedef struct {
    const Study *study;
    const Layout *layout;
    double value, sigma; /* the reference's */
    MethodSummary *methods;

    /* With regret. Entry [i][j] is that of method i minus that of method j on the same data, and
     * [i][i] is method i's own. */
    Moments *regret_by_episode; /* methods × methods × episodes */
    Moments *regret_overall;    /* methods × methods; of the mean over the episodes */
} Summary;

bool summary_start(Summary *summary, const Study *study, const Layout *layout, double value,
                   double sigma, Arena *arena, Error *error);

/* Add finished records in the order of their ids, so that the sums repeat to the bit. */
void summary_add(Summary *summary, const Record *record);
void summary_finish(Summary *summary);

#endif
