# Two reservoirs in a row, which fall short only after a run of dry steps.
model:
  discount: 0.5
  states:
    a: {initial: 3, min: 0}
    b: {initial: 1, min: 0}
  controls:
    ra: {min: 0, max: 4}
    sa: {min: 0}
    rb: {min: 0, max: 5}
    sb: {min: 0}
  noise:
    i1:
      family: discrete
      values: [1, 2, 3, 5]
      truth:
        probabilities: [0.18, 0.38, 0.04, 0.4]
    i2:
      family: discrete
      values: [1, 2]
      truth:
        probabilities: [0.09, 0.91]
  cost: max(0, 6-ra-rb, 19*(6-ra-rb-2)+2)
  dynamics: {a: a-ra-sa+i1, b: b+ra+sa-rb-sb+i2}
  constraints: [a-ra-sa >= 0, a-ra-sa <= 4, b+ra+sa-rb-sb >= 0, b+ra+sa-rb-sb <= 6]
