/* The chances that the checks' statistics are as large as they were found. */
#ifndef CHECK_TAILS_H
#define CHECK_TAILS_H

/* Of a statistic with mean 0, variance 1 and this skewness, taken as a shifted gamma variable. */
double tail_of_score(double score, double skewness);

double tail_of_chi_square(double statistic, double freedom);

/* Of the share of a variance that `used` degrees of freedom explain, while `left` remain. */
double tail_of_explained_share(double share, double used, double left);

#endif
