discount: 0.95
regimes: {names: [cheap, dear], initial: cheap, truth: [[0.7, 0.3], [0.4, 0.6]]}
parameters: {price: {regime: [2, 8]}}
states: {s: {initial: 0, min: 0, max: 12}}
recourse: {buy: {min: 0, max: 10}}
noise:
  need: {family: discrete, values: {regime: [[1, 3], [2, 6]]}}
cost: price * buy + 0.3 * s
dynamics: {s: s + buy - need}
