# At this discount a wrong order is within the tolerance of the value.
model:
  discount: 0.999
  states:
    x: {initial: 6}
    p1: {initial: 1}
    p2: {initial: 0}
  controls:
    q: {min: 0}
  noise:
    d:
      family: discrete
      values: [1, 2, 3, 4]
      truth:
        probabilities: [0.27, 0.13, 0.06, 0.54]
  cost: 2*q + max(2*(x+p1-d), -9*(x+p1-d))
  dynamics: {x: x+p1-d, p1: p2, p2: q}
