# What a looser solve costs in regret, and saves in time. `auto` stops at a tenth of the data's
# deviation. For the same of growing episodes, which reach about as many observations, add
#   --set study.episodes=5 --set study.growth=2
model:
  discount: 0.9
  parameters: {order_cost: 1, holding_cost: 2, backorder_cost: 3}
  states:
    stock: {initial: 0}
  controls:
    order: {min: 0, max: 14}
  noise:
    demand: {family: exponential, prior: {shape: 1, rate: 1}, truth: {mean: 10}}
  cost: >
    order_cost * order
    + max(backorder_cost * (demand - stock - order), holding_cost * (stock + order - demand))
  dynamics:
    stock: stock + order - demand
study:
  replications: 12
  episodes: 31
  batch: 20
  record: [regret]
methods:
  fixed: {tolerance: 0.0001}
  auto: {tolerance: auto}
