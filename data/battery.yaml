# A battery that trades at a price which it sees first. The market is calm or tight, and each has
# its own prices. How long either lasts is not known: the transition matrix is learned.
model:
  discount: 0.95
  regimes:
    names: [calm, tight]
    initial: calm
    prior: {counts: 1}
    truth: [[0.85, 0.15], [0.4, 0.6]]
  parameters: {capacity: 8, power: 2, efficiency: 0.9, wear: 1}
  states:
    charge: {initial: 0, min: 0, max: capacity}
  recourse:
    buy: {min: 0, max: power}
    sell: {min: 0, max: power}
  noise:
    price:
      family: discrete
      values: {regime: [[15, 25, 35], [40, 70, 130]]}
  cost: price * (buy - sell) + wear * sell
  dynamics:
    charge: charge + efficiency * buy - sell
study:
  replications: 200
  episodes: 8
  # With far fewer steps, the prior damps the error of the first episode, and flattens the rate.
  batch: 250
