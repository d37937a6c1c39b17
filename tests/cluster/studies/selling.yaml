# What each method sees depends on what it stocks.
model:
  discount: 0.3
  inventory:
    - {order_cost: 1, holding_cost: 1, lost_sale_cost: 3, observe: sales,
       demand: {family: poisson, prior: {shape: 2, rate: 1}, truth: {mean: 3}}}
study: {replications: 11, episodes: 3, batch: 10}
methods:
  censored: {}
  naive: {censoring: ignore}
