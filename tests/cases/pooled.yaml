# Ten demands served from one stock, at a 99% service level.
model:
  discount: 0.9
  states:
    x: {}
  controls:
    q: {min: 0}
  noise:
    d0: &demand
      family: exponential
      truth: {mean: 10}
    d1: *demand
    d2: *demand
    d3: *demand
    d4: *demand
    d5: *demand
    d6: *demand
    d7: *demand
    d8: *demand
    d9: *demand
  cost: q + max(x+q-d0-d1-d2-d3-d4-d5-d6-d7-d8-d9, -99*(x+q-d0-d1-d2-d3-d4-d5-d6-d7-d8-d9))
  dynamics: {x: x+q-d0-d1-d2-d3-d4-d5-d6-d7-d8-d9}
