#include "solver/method.h"

const char *const solver_names[] = {"sddp", "exact", NULL};
const char *const belief_names[] = {"bayes", "plug_in", "thompson", "empirical", NULL};
