# Every field that a record can hold.
model:
  discount: 0.3
  inventory:
    - order_cost: 1
      holding_cost: 2
      backorder_cost: 3
      demand: {family: exponential, prior: {shape: 1, rate: 1}, truth: {mean: 10}}
study: {replications: 11, episodes: 2, batch: 5, record: [trace, regret, evaluation]}
methods:
  exact: {solver: exact}
  sddp: {scenarios: 10, iterations: 6}
  paper: {scenarios: 10, iterations: 6, training: paper, sampling: iid, warm_start: filter}
