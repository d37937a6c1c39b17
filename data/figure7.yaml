# Figure 7 of the paper: the bound by iteration for five products, by the paper's own algorithm.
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
      demand: {family: exponential, prior: {shape: 1, rate: 1}, truth: {mean: 10.5}}
    - order_cost: 1.420735492404
      holding_cost: 2.420735492404
      backorder_cost: 3.420735492404
      demand: {family: exponential, prior: {shape: 1, rate: 1}, truth: {mean: 11}}
    - order_cost: 1.454648713413
      holding_cost: 2.454648713413
      backorder_cost: 3.454648713413
      demand: {family: exponential, prior: {shape: 1, rate: 1}, truth: {mean: 11.5}}
    - order_cost: 1.07056000403
      holding_cost: 2.07056000403
      backorder_cost: 3.07056000403
      demand: {family: exponential, prior: {shape: 1, rate: 1}, truth: {mean: 12}}
    - order_cost: 0.621598752346
      holding_cost: 1.621598752346
      backorder_cost: 2.621598752346
      demand: {family: exponential, prior: {shape: 1, rate: 1}, truth: {mean: 12.5}}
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
