# A shop whose demand persists, in the same study as persistent_inflow.yaml.
model:
  discount: 0.8
  inventory:
    - name: milk
      order_cost: 1
      holding_cost: 1
      backorder_cost: 4
      demand: {family: normal, lags: 1, prior: vague, truth: {mean: 10, lag: 0.5, sd: 3}}
study: {replications: 100, episodes: 5, batch: 50, growth: 2, record: [data_error]}
methods:
  sddp: {tolerance: auto}
