# Figure 2 of the paper: the normality of the scaled error for one product, at N = 100.
# The discount is a choice. So is reading N as the number of observations, by a batch of 1; at that
# size a bias and a skew still show. --set study.batch=20 gives n = 2,000.
model:
  discount: 0.6
  inventory:
    - order_cost: 1
      holding_cost: 2
      backorder_cost: 3
      demand: {family: exponential, prior: {shape: 1, rate: 1}, truth: {mean: 1}}
study:
  replications: 1000
  episodes: 100
  batch: 1
methods:
  exact: {solver: exact}
  sddp: {scenarios: 100}
