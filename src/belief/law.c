#include "belief/law.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

double law_draw(const Law *law, Random *random) {
    return law->kind->draw ? law->kind->draw(law, random)
                           : law_quantile(law, random_uniform(random));
}

/* The quantile function Q integrates from p to 1 to E max(ξ − Q(p), 0) + (1 − p) Q(p). That holds
 * with atoms too, and an error in Q(p) enters only in second order. */
void law_strata(const Law *law, int count, double *means) {
    double above = 0, top = INFINITY;
    for (int j = count - 1; j > 0; j--) {
        double bottom = law_quantile(law, (double)j / count);
        double integral = law_excess(law, bottom) + bottom * (count - j) / count;
        means[j] = clamp((integral - above) * count, (Interval){bottom, top});
        above = integral;
        top = bottom;
    }
    double least = law->atoms.count > 0 ? law->atoms.values[0] : -INFINITY;
    means[0] = clamp((law->mean - above) * count, (Interval){least, top});
}

/* The trapezoid rule in the normal score, which converges geometrically. */
bool law_quadrature(const Law *law, Arena *arena, Atoms *nodes, Error *error) {
    enum { COUNT = 121 };
    if (law->atoms.count > 0) {
        *nodes = law->atoms;
        return true;
    }
    double *values = ARENA_NEW(arena, double, COUNT), *weights = ARENA_NEW(arena, double, COUNT);
    if (!values || !weights)
        return error_no_memory(error);
    for (int i = 0; i < COUNT; i++) {
        double score = -7.5 + i / 8.0;
        values[i] = law_quantile(law, gsl_cdf_ugaussian_P(score));
        weights[i] = -score * score / 2;
    }
    weights_from_logs(weights, COUNT);
    *nodes = (Atoms){COUNT, values, weights};
    return true;
}

typedef struct {
    Law law;
    double factor;
} Multiple;

static double multiple_quantile(const Law *law, double p) {
    const Multiple *multiple = law->table;
    return multiple->factor * law_quantile(&multiple->law, p);
}

static double multiple_excess(const Law *law, double z) {
    const Multiple *multiple = law->table;
    return multiple->factor * law_excess(&multiple->law, z / multiple->factor);
}

static double multiple_draw(const Law *law, Random *random) {
    const Multiple *multiple = law->table;
    return multiple->factor * law_draw(&multiple->law, random);
}

bool law_multiply(Law *law, double factor, Arena *arena, Error *error) {
    static const LawKind kind = {multiple_quantile, multiple_excess, multiple_draw};
    const Multiple *multiple = arena_copy(arena, &(Multiple){*law, factor}, 1, sizeof *multiple);
    double *values = ARENA_NEW(arena, double, law->atoms.count);
    if (arena->failed)
        return error_no_memory(error);
    add_scaled(values, factor, law->atoms.values, law->atoms.count);
    *law = (Law){&kind,
                 factor * law->mean,
                 factor * law->location,
                 factor * law->scale,
                 .atoms = {law->atoms.count, values, law->atoms.weights},
                 .tail_index = law->tail_index,
                 .table = multiple};
    return true;
}
