# The value of room in the store rests on rare sunny steps.
model:
  discount: 0.95
  states:
    s: {initial: 1, min: 0}
  controls:
    buy: {min: 0, max: 3}
    sell: {min: 0, max: 6}
    dump: {min: 0}
  noise:
    price:
      family: discrete
      values: [13, 15]
      truth:
        probabilities: [0.44, 0.56]
    sun:
      family: discrete
      values: [0, 1, 5]
      truth:
        probabilities: [0.94, 0.04, 0.02]
  cost: 1.1*price*buy - price*sell + 2*pos(sell-2) + 0.1*s + 9*pos(s-6)
  dynamics: {s: s+buy-sell+sun-dump}
  constraints: [s+buy-sell-dump >= 0]
