# A backlog must be cleared at once. The true demand never makes that impossible, but a wild draw
# from a vague posterior sometimes does.
model:
  discount: 0.3
  states: {stock: {initial: 0}}
  controls: {order: {min: 0, max: 18}}
  noise:
    demand: {family: poisson, prior: {shape: 1, rate: 0.1}, truth: {mean: 1}}
  cost: order + abs(stock + order - demand)
  dynamics: {stock: stock + order - demand}
  constraints: [stock + order >= 0]
study: {replications: 60, episodes: 2, batch: 5, history: 0}
methods:
  sddp: {scenarios: 10, belief: thompson}
