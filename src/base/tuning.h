/* Every tuning constant of the solver, with its reason. They affect the speed and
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

/* An objective that may be too high by this many typical costs, beside that tolerance of itself, is
 * worked out again in rational arithmetic. */
static const double LP_EXCESS = 1e-8;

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
enum { PLANES_PER_COLUMN = 2, PATIENCE_BETWEEN_SOLVES = 1, PATIENCE_WITHIN_SOLVE = 10 };

/* Kelley's method needs rounds in proportion to the variables. This is several times the need. */
enum { KELLEY_ROUNDS = 200, KELLEY_ROUNDS_PER_VARIABLE = 20 };

/* A plane touches only the variables of the dynamics or of one term, which are seldom more than
 * this many for each. */
enum { COLUMNS_PER_FUNCTION = 3 };

/* A step's typical sizes need only a rough picture of its noise. */
enum { GAUGE_SCENARIOS = 8 };

/* No typical size is below this share of the largest scenario, as it would be if all the weight lay
 * on draws near 0. */
static const double LEAST_SCALE_OF_LARGEST = 1e-4;

/* A probe lies this share of the way from the best point to the LP's answer. It saves a third of
 * the LPs. */
static const double PROBE_STEP = 0.25;

/* From this width on, the long-step ratio test pays. Up to this height, steepest-edge pricing saves
 * fewer pivots than it costs. */
enum { WIDE_LP_COLUMNS = 48, SHORT_LP_ROWS = 100 };

/* The artificial box. It is tight around a guess, which saves planes, and otherwise wide enough for
 * most answers, also beside a large state. A problem that presses on the last one is unbounded. */
static const double BOX_AROUND_GUESS = 0.1, BOX_WITHOUT_GUESS = 16, BOX_PER_STATE = 4;
static const double BOX_GROWTH = 8, LAST_BOX = 1e9;

/* A smaller multiplier on the box is within the LP's tolerance. */
static const double LEAST_BOX_MULTIPLIER = 2e-9;

/* The relative error of a value that is summed over the scenarios, with room to spare. */
static const double FAR_ROUNDING = 1e-13;

/* Beside a huge cost, a control steps this far off a kink, which the LP places only to within
 * rounding. */
static const double OFF_THE_KINK = 1e-12;

/* A table of slopes times scenarios with more entries for each state leaves the cache, and is then
 * slower than the products. So it is with fewer states or scenarios. */
enum {
    MOST_TABULATED_PER_STATE = 65536,
    LEAST_TABULATED_SCENARIOS = 9,
    LEAST_TABULATED_STATES = 3
};

/* Next states within this share of their range from a line differ from it by rounding. From this
 * many cuts on, the sieve then pays. */
static const double OFF_THE_LINE = 1e-15;
enum { LEAST_SIFTED_CUTS = 32 };

/* From these sizes on, screening beats both the products and the table. Beyond five states it does
 * not. */
enum { LEAST_SCREENED_CUTS = 256, LEAST_SCREENED_SCENARIOS = 64, MOST_SCREENED_STATES = 5 };

/* With this many cuts of a scalar state, bisection beats the vector kernel. */
enum { LEAST_BISECTED_CUTS = 24 };

/* Work is counted and not timed, so that results repeat. Its unit is one cut in one scenario, about
 * half a nanosecond. These are what an evaluation, each of its scenarios and cuts, and a small LP
 * add. */
static const double EVALUATION_WORK = 400, SCENARIO_WORK = 40, CUT_WORK = 8, LP_WORK = 4e4;

/* ---- The search ---- */

/* Each further free variable multiplies the evaluations by about three. So the LP is faster from
 * four on, and with more than a few scenarios, from three. The size only bounds the arrays. */
enum { MOST_SEARCHED_VARIABLES = 3, FEW_SCENARIOS = 16, MOST_SEARCHED_SIZE = 8 };

/* Several times what a search needs, in one variable and in all. The LP takes over from there. */
enum { MOST_SEARCH_ROUNDS = 64, MOST_SEARCH_EVALUATIONS = 1024 };

/* The steps toward a bracket: the first ever, the least, their growth, and the distance at which
 * the problem may be unbounded. */
static const double FIRST_STRIDE = 0.25, LEAST_STRIDE = 1e-4, STRIDE_GROWTH = 4,
                    FARTHEST_SEARCH = 1e5;

/* A relative slope, gap or violation this small is rounding. */
static const double SEARCH_ROUNDING = 1e-13;

/* An inner search may leave this share of the gap that the outer one may. */
static const double INNER_GAP_SHARE = 0.25;

/* Tangents that meet within this share of the way from its middle may be a parabola's. */
static const double ABOUT_HALFWAY = 0.15;

/* ---- Accuracy ---- */

/* The budget never falls below this share of the value, or of a typical one: the LP's own
 * tolerance. */
static const double LEAST_TOLERANCE = 1e-9;

/* No relative gap can be met at a value of 0, so this share of a typical value counts as no gap. */
static const double NEGLIGIBLE_VALUE = 1e-14;

/* The LP may be unable to close a gap below this share of a typical value. */
static const double UNRESOLVED_GAP = 1e-7;

/* Rational arithmetic shrinks that, and the tolerances around it, until the rounding of the data
 * shows. */
static const double RATIONAL_FINENESS = 1e-4;

/* It takes over below this share of a typical value, where the LP's tolerance nears the default
 * one. */
static const double TINY_VALUE = 1e-4;

/* Training gives up after this many passes in a row with such a gap, or with nothing to cut. */
enum { MOST_IDLE_PASSES = 16 };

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

/* With one state, the system is factored if this many sweeps leave more than this share of the
 * steps. */
enum { TRIAL_SWEEPS = 4 };
static const double SLOW_MIXING = 0.25;

/* Gauss–Seidel's steps are extrapolated once their ratio is steady to this share of its distance
 * from 1. */
static const double STEADY_RATIO = 0.01;

/* From this many nodes on, a pass adds fewer cuts, few of them on tilted paths, and lifts are
 * rougher. On a system of four reservoirs and twelve months, that halves the time to a given bound.
 */
enum { MANY_NODES = 8 };
static const double TRIALS_BETWEEN_LIFTS = 0.5, TILTED_SHARE = 0.15, FREQUENT_LIFT_SHARE = 0.4;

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

/* A pass cuts at the candidates that hold this share of the gap. The many others would each gain
 * little. */
static const double CANDIDATES_SHARE = 0.95;

/* A noisy estimate refutes a claim only beyond this many budgets. */
static const double REFUTING_BUDGETS = 2;

/* A policy that costs this share less than the lower bound, at 95%, shows that bound to be wrong.
 * Noise does not come near it. */
static const double REFUTING_SHARE = 1e-3;

/* ---- The certificate ---- */

/* States this near are one: the LP's rounding. */
static const double SAME_STATE = 1e-9;

/* A kink is left out if that lifts the chord by less than this share of the step budget. Factoring
 * takes up to the cube of the kinks, which sets their limit. */
static const double CHORD_ERROR = 0.02;
enum { MOST_KINKS = 4096 };

/* A base stock closes its hull in one widening, and a reservoir in two. Later ones double it, so a
 * few a round are enough, and a hull that has not closed after this many rounds of trying will not.
 */
enum { EXACT_WIDENINGS = 2, WIDENINGS_PER_ROUND = 4, CLOSING_ROUNDS = 3 };

/* With several states, a round takes the points times their outcomes. These keep it under a second.
 */
enum { MOST_MESH_POINTS = 2048, MOST_MESH_OUTCOMES = 24576 };

/* A next state gets a point if its error is this share of the budget, or of the gap that the next
 * cuts may leave. That share shrinks by a factor whenever the mesh makes more than its share of the
 * gap. */
static const double WORTH_A_POINT = 1.0 / 16, GAP_AHEAD = 0.1, MESH_REFINEMENT = 0.25,
                    MESH_SHARE = 0.4;
enum { MOST_MESH_REFINEMENTS = 16 };

/* The mesh's LP. Leaving the hull costs this many escapes, so that it comes last. A squared
 * distance costs this share of the step budget, so that it only breaks ties. */
static const double MESH_STEEPNESS = 1e3, MESH_LOCALITY = 1e-3;

/* It takes some ten pivots, and needs no more accuracy than keeps them stable. */
static const double MESH_TOLERANCE = 1e-13, LEAST_MESH_PIVOT = 1e-9;
enum { MOST_MESH_PIVOTS = 64 };

/* An end of a scalar state that holds this share of the gap is offered a steeper slope, if V̄ is
 * steeper there by at least this share. The offer goes this share of the way, since a slope beyond
 * the value's own would be of no use. */
static const double END_SHARE_OF_GAP = 0.2, LEAST_STEEPENING = 0.05, STEEPENING = 0.9;

/* ---- The ensemble ---- */

/* Enough for an interval, and for a few directions. Only the first two go to NEGLECTED_WEIGHT, and
 * keep this share of their particles; the others go on by roulette from where this weight is left.
 */
enum { ENSEMBLE_REPLICATES = 8, LONG_REPLICATES = 2 };
static const double LONG_WIDTH = 0.2, ROULETTE_WEIGHT = 1e-2;

/* A replicate takes about this many solves. Fewer particles cannot hold both tails, and more gain
 * little. */
enum {
    ENSEMBLE_SOLVES = 1024,
    BRIEF_ENSEMBLE_SOLVES = 256,
    LEAST_PARTICLES = 4,
    MOST_PARTICLES = 32
};

/* A brief replicate takes the state at this step as typical of the rest, whatever the discount. */
enum { MOST_BRIEF_STEPS = 256 };

/* A smaller discount would end a replicate before a costly run of scenarios has had time to show.
 */
static const double LEAST_PLANNED_DISCOUNT = 0.7;

/* States down to this chance get particles of their own: a cost 10⁴ times the usual one still
 * matters there. */
static const double RAREST_SHARE = 1e-7;

/* At a value of 0, an ensemble looks as if it were this share of a typical one. */
static const double LEAST_SMALLNESS = 1e-9;

/* Training cuts away the gap that ensembles see, so what it leaves is disproportionately what they
 * do not. The top of an interval that no certificate backs is therefore raised by this share of the
 * budget; see docs/method.md. */
static const double UNSEEN_GAP = 0.25;

/* The share of the particles that follow the weight. Training leaves the gap spread evenly over the
 * states, so most must follow the rarity. */
static const double BULK_SHARE = 0.25;

/* Where V̲ is flat, the position tells outcomes apart. It gets this weight beside the value. */
static const double POSITION_BESIDE_VALUE = 0.3;

/* Positions this near are those of one state. */
static const double SAME_POSITION = 1e-11;

/* ---- Scenarios ---- */

/* A double resolves a probability near 1 to 1e-16. So slices reach a chance of 1e-12. */
#define DEEPEST_SCORE 7.03

/* `auto` starts with edges into the tails at this step of the normal score. Up to these many
 * combinations of slices are taken whole: that is as cheap as refining. */
#define FIRST_TAIL_STEP 1.0
enum { FIRST_COMBINATIONS = 1024 };

/* With this many refinements, a solve takes a few times as long as at the start. */
enum { MOST_REFINEMENTS = 8 };

/* The error is measured at this many points: whenever the gap has closed, and in a long training at
 * this iteration and at this multiple of the last. */
enum { REFINEMENT_POINTS = 128, FIRST_REFINEMENT = 512, REFINEMENT_SPACING = 4 };

/* Over many nodes of several states the measurements' errors average out, so each takes fewer. */
enum { REFINEMENT_POINTS_OF_MANY = 32 };

/* A sample of the law itself, whose own error is far below the default tolerance. */
#define FINE_TAIL_STEP 0.25
enum { LAW_SLICES = 1024, LAW_COMBINATIONS = 4096 };

/* A sum of noises loses some 1e-5 of the value of ten pooled demands, and an interval allows for
 * twice that. */
static const double CONVOLUTION_ERROR = 2e-5;

/* ---- Sharpening ---- */

/* The error in a control goes with the root of that in the value. */
static const double SHARPER_TOLERANCE = 1e-3;

/* Later states hardly bear on today's control. Sharpening ends when this many paths in a row need
 * no cut, or after this many cuts. */
enum { SHARPENING_DEPTH = 6, QUIET_PATHS = 32, SHARPENING_ITERATIONS = 2000 };

/* Nor may it take more than this share of the work that the value took, unless that is less than
 * about a twentieth of a second. */
static const double SHARPENING_SHARE = 0.2, LEAST_SHARPENING_WORK = 1e8;

/* A lift at its tolerance takes about this many times the work of the one before. */
static const double SHARP_LIFT_WORK = 2;

/* It also ends once no control has moved by more than this while the cuts doubled, from this many.
 * That is a control that nothing moves, since a smooth one is known only to the root of the LP's
 * tolerance. */
static const double STILL_CONTROL = 1e-7;
enum { FIRST_COMPARISON = 64 };

/* ---- Evaluation ---- */

/* An evaluation runs at least this many paths, and about this many steps. */
enum { EVALUATION_PATHS = 32, EVALUATION_STEPS = 2048 };

/* A plain discounted sum is cut off where this share of its weight is left (4.10). */
static const double NEGLECTED_WEIGHT = 1e-5;

/* With no residuals an interval has no width, and must still allow for the LP's tolerance. */
static const double VALUE_ROUNDING = 1e-9;

/* A response to a whole law evaluates every scenario at every point, for each direction of θ. */
enum { RESPONSE_POINTS = 128 };

/* ---- The data's error ---- */

/* A gradient to about a percent takes this many points of the occupancy, this many values of the
 * noise, and these scenarios of the other noises. */
enum {
    GRADIENT_POINTS = 2048,
    LEAST_GRADIENT_POINTS = 32,
    GRADIENT_VALUES = 256,
    GRADIENT_ATOMS = 1024
};
enum { OTHER_SLICES = 32, OTHER_COMBINATIONS = 128 };
#define OTHER_DEEPEST_SCORE 4.0

#endif
