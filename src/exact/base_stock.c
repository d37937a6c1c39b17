#include "exact/base_stock.h"

#include <math.h>

#include "model/inventory.h"

/* G(z), with E max(z − D, 0) = z − E D + E max(D − z, 0). */
double base_stock_period_cost(const BaseStock *stock, double z) {
    const Product *product = stock->product;
    double mean = stock->demand.mean, shortage = law_excess(&stock->demand, z);
    return product->order_cost * ((1 - stock->discount) * z + stock->discount * mean) +
           product->holding_cost * (z - mean + shortage) + product->backorder_cost * shortage;
}

/* e is taken as linear between nodes and flat beyond the last, so E e(z − D) = Σ_k (e_k − e_{k−1})
 * · ramp(z − y − (k − 1) step), where ramp(t) = E clamp((t − D)/step, 0, 1). */
static double ramp(const BaseStock *stock, double t, double step) {
    return 1 + (law_excess(&stock->demand, t) - law_excess(&stock->demand, t - step)) / step;
}

/* Solves e(z) = G(z) − G(y) + γ (E e(z − D) − E e(y − D)) at the nodes, by Gauss–Seidel. Without
 * negative demand a node depends only on those below, and one sweep is exact. */
static void tabulate(const BaseStock *stock, SurplusTable *table) {
    int count = table->count, ahead = stock->reach > 0 ? count : 0;
    double ramps[2 * SURPLUS_NODES + 2] = {0}, rise[SURPLUS_NODES + 1] = {0};
    double *ramp_at = ramps + SURPLUS_NODES, *e = table->e, at_level = 0;
    for (int lag = 1 - ahead; lag <= count; lag++)
        ramp_at[lag] = ramp(stock, lag * table->step, table->step);
    for (int i = 0; i <= count; i++)
        rise[i] = base_stock_period_cost(stock, stock->level + i * table->step);
    fill(e, 0, (size_t)count + 1);
    for (int sweep = 0; sweep < 1000; sweep++) {
        double change = 0;
        for (int i = 1; i <= count; i++) {
            double expected = 0;
            for (int k = 1, last = ahead > 0 ? count : i; k <= last; k++)
                expected += (e[k] - e[k - 1]) * ramp_at[i - k + 1];
            double own_weight = ramp_at[1] - (i < count ? ramp_at[0] : 0);
            double residual = rise[i] - rise[0] + stock->discount * (expected - at_level) - e[i];
            e[i] += residual / (1 - stock->discount * own_weight);
            change = larger(change, fabs(residual));
        }
        at_level = 0;
        for (int k = 1; k <= ahead; k++)
            at_level += (e[k] - e[k - 1]) * ramp_at[1 - k];
        if (ahead == 0 || change <= 1e-10 * fabs(e[count]))
            break;
    }
    table->at_level = at_level;
}

/* The first table that reaches `distance` above y. A step is a power of two, so that the kinks of
 * whole-number demand fall on nodes. Since e is convex, a table never lies below it. */
static SurplusTable *table_reaching(BaseStock *stock, double distance) {
    int most = stock->most_nodes, count = 8, index = 0;
    double step = ldexp(1, ilogb(stock->spread) - 6);
    for (; count * step < distance + stock->reach && index < SURPLUS_TABLES - 1; index++) {
        if (count < most)
            count *= 2;
        else
            step *= 2;
    }
    SurplusTable *table = &stock->tables[index];
    if (table->count == 0) {
        table->count = count;
        table->step = step;
        tabulate(stock, table);
    }
    return table;
}

static void set_level(BaseStock *stock, double level) {
    stock->level = level;
    for (int i = 0; i < SURPLUS_TABLES; i++)
        stock->tables[i].count = 0;
    double at_level = stock->reach > 0 ? table_reaching(stock, 0)->at_level : 0;
    stock->least =
        (base_stock_period_cost(stock, level) + stock->discount * at_level) / (1 - stock->discount);
}

static double merit_of_level(double level, void *context) {
    BaseStock *stock = context;
    set_level(stock, level);
    return -stock->least;
}

/* With little demand on balance, the stock wanders up over many steps. The discounted chance of
 * rising by d is about exp(−rd), where γ E exp(−rD) = 1. This is 8/r, for normal demand. */
static double wandering_reach(const BaseStock *stock) {
    double mean = stock->demand.mean, variance = M_PI / 2 * stock->spread * stock->spread;
    return 8 * variance / (mean + sqrt(mean * mean - 2 * variance * log(stock->discount)));
}

void base_stock_solve(BaseStock *stock, const Product *product, double discount,
                      const Law *demand) {
    stock->product = product;
    stock->discount = discount;
    stock->demand = *demand;
    stock->spread = 2 * law_excess(demand, demand->mean);
    if (!(stock->spread > 1e-9 * fabs(demand->mean)))
        stock->spread = demand->mean != 0 ? fabs(demand->mean) : 1;
    double level = law_quantile(demand, inventory_critical_ratio(product, discount));

    /* Returns can leave the stock above y, and that lowers the best y. Where they are this small,
     * they change the value by about 1e-5 of itself at most. */
    double returns = law_excess(demand, 0) - demand->mean;
    stock->reach = returns > 1e-4 * stock->spread ? 6 * stock->spread + 20 * returns : 0;
    stock->most_nodes = SURPLUS_NODES;
    if (stock->reach > 0) { /* a table then takes many sweeps, so it is smaller */
        stock->most_nodes /= wandering_reach(stock) > stock->reach ? 2 : 4;
        stock->reach = larger(stock->reach, wandering_reach(stock));
        level = find_maximum(merit_of_level, stock, (Interval){level - stock->reach, level}, 30);
        stock->most_nodes *= 2; /* the search could do with less than the answer needs */
    }
    set_level(stock, level);
}

double base_stock_cost(BaseStock *stock, double x) {
    double distance = x - stock->level;
    if (distance <= 0)
        return stock->least;
    const SurplusTable *table = table_reaching(stock, distance);
    double place = distance / table->step;
    int i = (int)smaller(place, table->count - 1);
    return stock->least + table->e[i] + (place - i) * (table->e[i + 1] - table->e[i]);
}
