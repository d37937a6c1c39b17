# The study behind result-1.h5 and journal-1.bin. It records every field.
model:
  discount: 0.6
  inventory:
    - order_cost: 1
      holding_cost: 2
      backorder_cost: 3
      demand: {family: exponential, prior: {shape: 1, rate: 1}, truth: {mean: 10}}
study: {replications: 3, episodes: 2, batch: 5, record: [trace, regret, evaluation]}
methods:
  sddp: {iterations: 3}
