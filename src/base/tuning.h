/* Every tuning constant of the solver and the studies, with its reason. They affect the speed and
 * the accuracy, but not the validity of a lower bound.
 *
 * The budget is the gap in the value at which training stops. The step budget is the Bellman
 * residual that would add up to it. Sizes are in units of the scales in sddp/bellman/scale.h. */
#ifndef BASE_TUNING_H
#define BASE_TUNING_H

/* ---- The LP ---- */

/* Lifting multiplies an LP's error by the remaining weight, so the first try is tighter than GLPK's
 * default. The retries give way, down to that default. */
static const double LP_TOLERANCE = 1e-9, LP_RETRY_TOLERANCE = 1e-8, LP_LAST_TOLERANCE = 1e-7;

/* A solve that pivots more than this, in all and for each row and column, is cycling. */
enum { LP_PIVOTS = 1000, LP_PIVOTS_PER_LINE = 50 };

/* The LP does not notice a violation below this: a few times its tolerance. A large value adds this
 * share of itself to the scale, since it is rounded more coarsely. */
static const double LP_RESOLUTION = 4e-9, LP_RESOLUTION_OF_VALUE = 1e-3;

/* A coefficient this small, next to its row's scale, is rounding, and would only spoil pivots. */
static const double NEGLIGIBLE_COEFFICIENT = 1e-13;

/* Planes meet a curved constraint only in the limit, so it may be broken by this much. */
static const double CONSTRAINT_SLACK = 1e-7;

/* A state may leave its domain by this much: above the LP's tolerance, and far below any slip in a
 * model. */
static const double DOMAIN_SLACK = 1e-6;

/* ---- Scales ---- */

/* A cost this many times the typical one is a penalty, and must not set the scale. */
static const double PENALTY_RATIO = 30;

/* Beside a cost this many times the typical one, GLPK's floating point gives invalid bounds. */
static const double HUGE_COST_RATIO = 3e6;

/* A state's scale is at least this share of its start, lest a faint noise make it tiny. */
static const double LEAST_SCALE_OF_START = 1e-3;

/* ---- The stage problem ---- */

/* GLPK pays for every row at every call, so a few more rounds on a small LP are the cheaper way.
 * Above this many planes for each variable and cost term, the planes go that have been slack for
 * more LP solves than the patience. */
enum { PLANES_PER_COLUMN = 4, PATIENCE_BETWEEN_SOLVES = 3, PATIENCE_WITHIN_SOLVE = 10 };

/* Kelley's method needs rounds in proportion to the variables. This is several times the need. */
enum { KELLEY_ROUNDS = 200, KELLEY_ROUNDS_PER_VARIABLE = 20 };

/* The artificial box. It is tight around a guess, which saves planes, and otherwise wide enough for
 * most answers, also beside a large state. A problem that presses on the last one is unbounded. */
static const double BOX_AROUND_GUESS = 0.1, BOX_WITHOUT_GUESS = 16, BOX_PER_STATE = 4;
static const double BOX_GROWTH = 8, LAST_BOX = 1e9;

/* A smaller multiplier on the box is within the LP's tolerance. */
static const double LEAST_BOX_MULTIPLIER = 2e-9;

/* A wider table of slopes times scenarios would leave the cache. With fewer states or scenarios,
 * the products are as cheap as the table. */
enum { MOST_TABULATED_SCENARIOS = 2048, LEAST_TABULATED_SCENARIOS = 9, LEAST_TABULATED_STATES = 3 };

/* ---- Accuracy ---- */

/* No relative gap can be met at a value of 0, so the step budget never falls below this share of a
 * typical cost. With no tolerance, the solves are as accurate as for the least one. */
static const double LEAST_STEP_BUDGET = 1e-7, LEAST_TOLERANCE = 1e-9;

/* A stage solve stops within this share of the step budget. A control needs more than a cut. */
static const double CUT_ACCURACY = 0.1, CONTROL_ACCURACY = 0.01;

/* Or it stops within this share of the residual, since later cuts will supersede a rough one. */
static const double CUT_SHARE = 0.5, CONTROL_SHARE = 0.01;

/* ---- Training ---- */

/* A state becomes a trial point if its residual passes this share of the step budget. */
static const double TRIAL_RESIDUAL = 0.3;

/* A cut that gains less than this share of the step budget is not worth its time in the kernel. */
static const double LEAST_CUT_GAIN = 1e-3;

/* A pass adds cuts in proportion to those it has. Lifts then come early and often, later rarely,
 * and cost a fixed share of the work. */
static const double TRIALS_PER_CUT = 1.5;

/* A lift costs an LP for each cut, so it waits until this share of the cuts is new. */
static const double NEW_CUTS_PER_LIFT = 0.25;

/* With this few cuts, exact and repeated lifts are cheaper than another pass. With more, a lift's
 * solves stop within this share of their gain. */
enum { FEW_CUTS = 8, LIFTS_OF_FEW_CUTS = 4 };
static const double LIFT_SHARE = 0.2;

/* The linear system of a lift is solved to this share of the stage solves' accuracy. It gets at
 * least this many sweeps, and more while they cost less than this many operations. */
static const double LIFT_SYSTEM_ACCURACY = 0.01, LIFT_SWEEPS = 300, LIFT_OPERATIONS = 1e6;

/* The accuracy, in typical costs, of the first floor, and of a floor that no other cut rests on. */
static const double FLOOR_ACCURACY = 1e-6, IDLE_FLOOR_ACCURACY = 0.02;

/* The test (4.13) is a bare comparison, so its solves go to this share of the step budget. */
static const double FILTER_ACCURACY = 0.01;

/* Cuts are selected at this many of the latest visited states: several passes' worth. */
enum { MOST_VISITS = 8192 };

/* A forward pass has at least this many paths, for a usable interval, and about this many steps. */
enum { FORWARD_PATHS = 8, FORWARD_STEPS = 256 };

/* It takes up to this many times the paths to refute or to clear a user's lower_bound. */
enum { PATHS_IN_DOUBT = 32 };

/* The tilt toward costly states, in deviations of the next value. It is drawn up to this, since no
 * one tilt suits every model, and no scenario's weight grows by more than exp(MOST_TILT_GAIN). */
static const double MOST_TILT = 2.5, MOST_TILT_GAIN = 5;

/* The paper's training estimates its gap when its iterations have grown by one in this many. */
enum { ITERATIONS_PER_CHECK = 8 };

/* One path is noisy, so it refutes convergence only beyond this many budgets. So does a cost that
 * lies below a user's lower_bound. */
static const double REFUTING_BUDGETS = 2;

/* An invariant interval is given up after this many widenings, or beyond this share of the budget.
 * Its ends may move by this share of the scale, which is rounding. */
enum { INTERVAL_WIDENINGS = 5 };
static const double INTERVAL_BUDGET = 0.25, SAME_STATE = 1e-9;

/* ---- Sharpening ---- */

/* The error in a control goes with the root of that in the value. */
static const double SHARPER_TOLERANCE = 1e-3;

/* Later states hardly bear on today's control. Sharpening ends when this many paths in a row need
 * no cut, or after this many cuts. */
enum { SHARPENING_DEPTH = 6, QUIET_PATHS = 32, SHARPENING_ITERATIONS = 2000 };

/* ---- Evaluation ---- */

/* An evaluation runs at least this many paths, and about this many steps. Regret is averaged over
 * replications as well, and needs fewer. */
enum { EVALUATION_PATHS = 32, EVALUATION_STEPS = 2048, REGRET_PATHS = 8, REGRET_STEPS = 256 };

/* A plain discounted sum is cut off where this share of its weight is left (4.10). */
static const double NEGLECTED_WEIGHT = 1e-5;

/* With no residuals an interval has no width, and must still allow for this relative rounding. */
static const double VALUE_ROUNDING = 1e-10;

/* ---- The reference of a study ---- */

/* Its errors must be well below those of the methods, whose defaults are 1e-4 and 100 scenarios. */
static const double REFERENCE_TOLERANCE = 2e-5;
enum { REFERENCE_ITERATIONS = 5000, REFERENCE_SCENARIOS = 1000, REFERENCE_SCENARIO_FACTOR = 4 };

/* The steps before the first state of the long run, and between two of them. */
enum { BURN_IN = 256, THINNING = 4 };

/* An error beyond this share of the last episode's statistical error visibly bends the rate. */
static const double TOLERABLE_SHARE = 0.2;

/* The step of a difference quotient, in deviations: far above rounding, and far below curvature. */
static const double NUDGE = 1e-3;

/* The visits behind a gradient hold about this many numbers, for an error of a few percent. */
enum { GRADIENT_NUMBERS = 32768, LEAST_GRADIENT_VISITS = 1024 };

#endif
