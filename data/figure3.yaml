# Figure 3 of the paper: the bound by iteration for one product, by the paper's own algorithm.
# The paper shows the discounts 0.6 and 0.9; --set model.discount=0.9 gives the second.
# redraw follows its Algorithm 2 to the letter, and gives no bound.
# The paper shows one run, and this the mean of 20. The batch and the first bound, 0, are choices.
model:
  discount: 0.6
  lower_bound: 0
  inventory:
    - order_cost: 1
      holding_cost: 2
      backorder_cost: 3
      initial: 1
      demand: {family: exponential, prior: {shape: 1, rate: 1}, truth: {mean: 10}}
study:
  replications: 20
  episodes: 5
  batch: 20
  record: [trace]
methods:
  filter: &paper
    {training: paper, sampling: iid, scenarios: 100, warm_start: filter, iterations: 30, tolerance: 0}
  none: {<<: *paper, warm_start: none}
  redraw: {<<: *paper, sampling: redraw}
