# Learned regimes and recourse, small enough to be killed a thousand times.
model:
  discount: 0.3
  regimes: {names: [cheap, dear], initial: cheap, prior: {counts: 1}, truth: [[0.7, 0.3], [0.4, 0.6]]}
  parameters: {price: {regime: [1, 8]}}
  states: {store: {initial: 0, min: 0, max: 4}}
  recourse: {buy: {min: 0}, barter: {min: 0, max: 0.5}, make: {min: 0, max: 0.5}}
  noise:
    need: {family: discrete, values: [1, 3], prior: {counts: [1, 1]}}
  cost: price * buy + 5 * barter + 6 * make
  dynamics: {store: store + buy + barter + make - need}
study: {replications: 11, episodes: 2, batch: 10}
