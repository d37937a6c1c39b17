# It earns without limit as the states grow, so it has no flat floor.
discount: 0.9
states:
  x: {initial: 3, min: 0}
  dem: {initial: 2, min: 0}
controls:
  q: {min: 0}
  s: {min: 0}
noise:
  d:
    family: discrete
    values: [0, 2, 5]
cost: 2*q - 5*s + 0.5*(x-s)
dynamics: {x: x-s+q, dem: d}
constraints: [s <= x, s <= dem]
