# The predictive has no variance, so the value is infinite.
model:
  discount: 0.9
  states:
    x: {initial: 2}
  controls:
    u: {}
  noise:
    w:
      family: normal
      prior: {mean: 0, count: 1, shape: 1, scale: 1}
  cost: square(x)+square(u)
  dynamics: {x: x+u+w-0.0}
