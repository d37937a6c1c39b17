# What a looser solve costs in regret, and saves in time, on the model of reservoir.yaml. For the
# same with episodes that grow, over the same 620 steps, add
#   --set study.episodes=5 --set study.growth=2
model:
  discount: 0.95
  parameters: {load: 10, capacity: 20}
  states:
    water: {initial: 12, min: 0}
  controls:
    release: {min: 0}
    spill: {min: 0}
  noise:
    inflow:
      family: discrete
      values: [0, 4, 10, 22]
      prior: {counts: [1, 1, 1, 1]}
      truth: {probabilities: [0.25, 0.25, 0.25, 0.25]}
  cost: max(0, load - release, 5 * (load - release) - 16)
  dynamics:
    water: water - release - spill + inflow
  constraints:
    - water - release - spill >= 0
    - water - release - spill <= capacity
study:
  replications: 30
  episodes: 31
  batch: 20
  record: [regret]
methods:
  fixed: {tolerance: 0.0001}
  auto: {tolerance: auto}
