# A reservoir whose inflows persist. The study asks whether learning the lag keeps the rate, and
# whether the interval for the true value holds it.
model:
  discount: 0.7
  states:
    water: {initial: 12, min: 0}
  controls:
    release: {min: 0}
  noise:
    inflow: {family: lognormal, lags: 1, prior: vague, truth: {mean: 3.5, lag: 0.5, sigma: 0.4}}
  cost: max(0, 14 - release, 5 * (14 - release) - 24)
  dynamics:
    water: water - release + inflow
  constraints:
    - release <= water
study: {replications: 100, episodes: 5, batch: 50, growth: 2, record: [data_error]}
methods:
  sddp: {tolerance: auto}
