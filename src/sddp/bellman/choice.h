/* The highest cut of a successor at each of a stage's next states: the bulk of an evaluation.
 *
 * Any choice gives a valid plane, so with several states it is made in single precision, unless
 * that is too coarse. Heights are then taken from the highest at the mean, so that the value's
 * level costs no digits. */
#ifndef SDDP_BELLMAN_CHOICE_H
#define SDDP_BELLMAN_CHOICE_H

#include "sddp/bellman/stage.h"

/* How the next states lie about their mean. */
typedef enum {
    CLOUD_PLAIN,     /* too few, or scalar: each is looked up alone */
    CLOUD_ANY,       /* the kernel takes the product of each cut and state */
    CLOUD_TABULATED, /* always alike, so that a table keeps those products */
    CLOUD_ON_LINE,   /* always on one line, as when one noise adds to them */
} Cloud;

/* A successor's cuts in single precision, in units of the scales: their slopes, or the table. */
typedef struct {
    Vector rows;
    int count;
    unsigned long version;
} RoughCuts;

typedef struct {
    Cloud cloud;
    int stride, successors; /* the first is the scenarios, padded */
    RoughCuts *rough;
    double *ends;   /* of the line, less the mean */
    Vector offsets; /* float: the next states less their mean; on a line, from 0 to 1 along it */
    Vector heights, rough_heights, survivors;
    double work;
} Chooser;

/* `shifts` holds a row of `stride` for each state: the next states at some z, and `mean` their
 * mean. If they are `rigid`, they lie alike about that at every z. It may be freed even if this
 * fails. */
int chooser_stride(const Problem *problem);
bool chooser_start(Chooser *chooser, const Stage *stage, const double *shifts, const double *mean,
                   bool are_rigid, Arena *arena, Error *error);
void chooser_free(Chooser *chooser);

bool chooser_follow_cuts(Chooser *chooser, const Stage *stage, Error *error);

/* Takes up next states that are not rigid. */
void chooser_place(Chooser *chooser, const Problem *problem, const double *next,
                   const double *mean);

/* Each writes a row of `stride` winners. The first is not for a plain cloud. */
void choose_roughly(Chooser *chooser, const Stage *stage, int successor, const double *mean,
                    int32_t *winners);
void choose_exactly(Chooser *chooser, const Stage *stage, int successor, const double *next,
                    int32_t *winners);

#endif
