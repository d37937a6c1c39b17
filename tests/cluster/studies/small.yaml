# About a millisecond a replication, with a closed form for the reference. The tests set its pace
# through GLPK, which takes the extensive form.
model:
  discount: 0.5
  inventory:
    - order_cost: 1
      holding_cost: 2
      backorder_cost: 3
      demand: {family: exponential, prior: {shape: 1, rate: 1}, truth: {mean: 10}}
study: {replications: 200, episodes: 2, batch: 5}
methods:
  sddp: {scenarios: 10, stage: extensive}
