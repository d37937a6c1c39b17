# A full reservoir: the cost is 0 until a long drought.
model:
  discount: 0.95
  states: {water: {initial: 40, min: 0}}
  controls: {release: {min: 0}, spill: {min: 0}}
  noise:
    inflow:
      family: discrete
      values: [0, 4, 10, 22]
      prior: {counts: [1, 1, 1, 1]}
      truth: {probabilities: [0.1, 0.2, 0.3, 0.4]}
  cost: max(0, 10 - release, 5 * (10 - release) - 16)
  dynamics: {water: water - release - spill + inflow}
  constraints: [water - release - spill >= 0, water - release - spill <= 40]
study: {replications: 12, episodes: 2, batch: 200, seed: 1, record: [regret]}
