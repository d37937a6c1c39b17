/* The limits on input. docs/study-file.md states them for users. */
#ifndef BASE_LIMITS_H
#define BASE_LIMITS_H

enum {
    MAX_STUDY_BYTES = 32 << 20, /* also of the text that aliases expand to */
    MAX_TABLE_BYTES = 256 << 20,
    MAX_TABLE_COLUMNS = 16384,
    MAX_NESTING = 32, /* of YAML collections, and of parentheses */
    MAX_ALIASED_NODES = 100000,
    MAX_MAPPING_KEYS = 1024,
    MAX_NAME_BYTES = 100,
    MAX_EXPRESSION_BYTES = 65536,
    MAX_COEFFICIENT_SIZE = 1000, /* operations on noise behind one coefficient */
    MAX_DIMENSION = 200,         /* states, and the noises of one step, each */
    MAX_DECISIONS = 8000,        /* controls and recourse together */
    MAX_VARIABLES = MAX_DIMENSION + MAX_DECISIONS,
    MAX_NOISES = 2400,     /* counted once for each period or regime that they differ in */
    MAX_JOINT_NORMAL = 30, /* components, whose covariance is learned or given */
    MAX_CONSTRAINTS = 8000,
    MAX_PERIODS = 10000,
    MAX_REGIMES = 32,
    MAX_HORIZON = 10000,
    MAX_NODES = 20000,
    MAX_BRANCHES = 256, /* outcomes of the noises that multiply the recourse */
    MAX_LEAD_TIME = 100,
    MAX_TABLE_ROWS = 100000,
    MAX_INDICES = 8,          /* that are bound at once */
    MAX_EXPANSION = 64000000, /* bytes of expressions, once every index and period is written out */
    MAX_DISCRETE_VALUES = 1000,
    MAX_ATOMS = 4000000, /* of a law on the counts, or a resampled truth */
    MAX_NOTES = 400,     /* on the files that a study reads. Further ones are dropped */
    MAX_METHODS = 32,
    MAX_SCENARIOS = 100000,
    MAX_ITERATIONS = 1000000,
    MAX_REPLICATIONS = 100000000,
    MAX_EPISODES = 100000,
    MAX_BATCH = 100000000, /* and history */
    MAX_RECORD_BYTES = 256 << 20,
};

/* A simulated path takes about 1/(1 − γ) steps. */
#define MAX_DISCOUNT 0.999999

#endif
