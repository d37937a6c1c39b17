# Figure 6 of the paper: the normality of the scaled error for five products, at N = 100.
# Product i has the mean demand 1 + sin(i - 1)/5. The discount and the batch are choices, as in
# figure2.yaml.
model:
  discount: 0.6
  inventory:
    - order_cost: 1
      holding_cost: 2
      backorder_cost: 3
      demand: {family: exponential, prior: {shape: 1, rate: 1}, truth: {mean: 1}}
    - order_cost: 1.420735492404
      holding_cost: 2.420735492404
      backorder_cost: 3.420735492404
      demand: {family: exponential, prior: {shape: 1, rate: 1}, truth: {mean: 1.168294196962}}
    - order_cost: 1.454648713413
      holding_cost: 2.454648713413
      backorder_cost: 3.454648713413
      demand: {family: exponential, prior: {shape: 1, rate: 1}, truth: {mean: 1.181859485365}}
    - order_cost: 1.07056000403
      holding_cost: 2.07056000403
      backorder_cost: 3.07056000403
      demand: {family: exponential, prior: {shape: 1, rate: 1}, truth: {mean: 1.028224001612}}
    - order_cost: 0.621598752346
      holding_cost: 1.621598752346
      backorder_cost: 2.621598752346
      demand: {family: exponential, prior: {shape: 1, rate: 1}, truth: {mean: 0.848639500938}}
study:
  replications: 1000
  episodes: 100
  batch: 1
methods:
  exact: {solver: exact}
  sddp: {scenarios: 100}
