# Figure 1 of the paper: the rate of convergence for one product.
# The paper states neither the discount nor the number of episodes, so both are choices. Its fit,
# a = 9.84, agrees with a discount of 0.5 and not with 0.6 or 0.9; that is an inference.
model:
  discount: 0.5
  inventory:
    - order_cost: 1
      holding_cost: 2
      backorder_cost: 3
      demand: {family: exponential, prior: {shape: 1, rate: 1}, truth: {mean: 10}}
study:
  replications: 200
  episodes: 100
  batch: 20
methods:
  exact: {solver: exact}
  sddp: {scenarios: 100}
