# A reservoir that serves a load. A shortfall costs 1 a unit up to 4, and 5 a unit beyond.
# The four inflows are equally likely, but the controller has to learn that.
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
  replications: 200
  episodes: 40
  batch: 50
