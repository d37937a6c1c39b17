# A rare demand that takes many steps to make up.
discount: 0.95
states: {x: {initial: 0}}
controls: {q: {min: 0, max: 6}}
noise:
  d: {family: discrete, values: [3, 4, 5, 25], truth: {probabilities: [0.3, 0.39, 0.3, 0.01]}}
cost: q + max(x + q - d, -9 * (x + q - d))
dynamics: {x: x + q - d}
