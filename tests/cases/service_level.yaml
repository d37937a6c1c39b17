# A 99.9% service level, which lies beyond 100 equal slices.
model:
  discount: 0.9
  states:
    x: {}
  controls:
    q: {min: 0}
  noise:
    d:
      family: exponential
      prior: {shape: 1, rate: 1}
      truth: {mean: 10}
  cost: q + max(x+q-d, 999*(d-x-q))
  dynamics: {x: x+q-d}
study:
  replications: 100
  episodes: 1
  batch: 200
  record: [regret]
