discount: 0.95
states: {s: {initial: 0, min: 0, max: 6}}
recourse: {buy: {min: 0, max: 2}, sell: {min: 0, max: 2}}
noise:
  price: {family: discrete, values: [10, 20, 60]}
cost: (price + 2) * buy - price * sell
dynamics: {s: s + buy - sell}
