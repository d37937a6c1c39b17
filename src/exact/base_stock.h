/* The optimal policy and value of one product.
 *
 * Ordering up to z from the stock x costs −cx + W(z) in all, where
 *
 *     W(z) = G(z) + γ E W(max(z − D, y)),    G(z) = (1 − γ)cz + γc E D + E ψ(z, D),
 *
 * ψ is the holding and backorder cost, and the base stock y minimises W. So V(x) = −cx +
 * W(max(x, y)). If demand is never negative, y is the κ-quantile and W(y) = G(y)/(1 − γ) (3.23).
 * Above y, the surplus e = W − W(y) solves a renewal equation, which is tabulated on demand. */
#ifndef EXACT_BASE_STOCK_H
#define EXACT_BASE_STOCK_H

#include "belief/law.h"
#include "model/model.h"

enum { SURPLUS_NODES = 512, SURPLUS_TABLES = 24 };

/* e at y, y + step, …, y + count · step. */
typedef struct {
    int count; /* 0 until it is needed */
    double step;
    double at_level; /* E e(y − D) */
    double e[SURPLUS_NODES + 1];
} SurplusTable;

typedef struct {
    const Product *product;
    double discount;
    Law demand;
    double spread;                       /* the demand's mean absolute deviation */
    double reach;                        /* how far negative demands can carry the stock above y */
    double level;                        /* y */
    double least;                        /* W(y) */
    int most_nodes;                      /* of a table */
    SurplusTable tables[SURPLUS_TABLES]; /* each spans twice the one before */
} BaseStock;

void base_stock_solve(BaseStock *stock, const Product *product, double discount, const Law *demand);

/* G(z), and W(max(x, y)). */
double base_stock_period_cost(const BaseStock *stock, double z);
double base_stock_cost(BaseStock *stock, double x);

#endif
