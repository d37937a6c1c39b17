/* Counts the LP solves. The linker sends the library's calls here, so the library has no counter.
 */
#include "bench.h"
#include "lp/lp.h"

/* The linker's --wrap chooses the symbols. */
bool real_lp_solve(Lp *lp, LpMethod method, LpOutcome *outcome,
                   Error *error) __asm__("__real_lp_solve");
bool counted_lp_solve(Lp *lp, LpMethod method, LpOutcome *outcome,
                      Error *error) __asm__("__wrap_lp_solve");

static long solves;

bool counted_lp_solve(Lp *lp, LpMethod method, LpOutcome *outcome, Error *error) {
    solves++;
    return real_lp_solve(lp, method, outcome, error);
}

long lp_solves_so_far(void) {
    return solves;
}
