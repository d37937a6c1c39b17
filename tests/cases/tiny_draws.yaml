# Thompson sampling from a nearly flat prior draws means such as 1e-40, which are no typical size.
model:
  discount: 0.6
  inventory:
    - order_cost: 1
      holding_cost: 2
      backorder_cost: 3
      demand: {family: poisson, prior: {shape: 0.01, rate: 0.01}, truth: {mean: 0.5}}
study: {replications: 200, episodes: 4}
methods:
  cuts: {belief: thompson}
  exact: {belief: thompson, solver: exact}
