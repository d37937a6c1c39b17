# It earns without limit as the state grows, so it has no flat floor.
discount: 0.95
states:
  w: {initial: 5, min: 0}
controls:
  sell: {min: 0}
noise:
  d:
    family: discrete
    values: [0, 2, 5]
cost: max(-3*sell, -4-sell)
dynamics: {w: w-sell+d}
constraints: [sell <= w, w-sell <= 10]
