# The paper's product: exponential demand of mean 10, with a Gamma(1, 1) prior on its rate.
discount: 0.6
inventory:
  - order_cost: 1
    holding_cost: 2
    backorder_cost: 3
    demand: {family: exponential, prior: {shape: 1, rate: 1}, truth: {mean: 10}}
