/* The measurements that run inside one process. Each prints JSON for run.py. */
#ifndef BENCH_BENCH_H
#define BENCH_BENCH_H

#include "sddp/bellman/problem_build.h"
#include "study/study.h"

/* The same scenarios of the truth for every contender. */
Forecast *bench_forecast(const Study *study, Error *error);

/* The model as one problem, on those scenarios. */
typedef struct {
    Forecast *forecast;
    Problem *problem;
    Arena arena;
} Whole;

bool whole_start(Whole *whole, const Study *study, Error *error);
void whole_free(Whole *whole);

/* As a JSON list. */
void print_numbers(const double *values, int count);

long lp_solves_so_far(void);

bool bench_race(const Study *study, double target, double cap, int repeats, Error *error);
bool bench_solve(const Study *study, bool only_trains, double cap, int repeats, Error *error);
bool bench_stages(const Study *study, int repeats, Error *error);
bool bench_export(const Study *study, Error *error);
bool bench_export_steps(const Study *study, Error *error);
void bench_kernels(void);

#endif
