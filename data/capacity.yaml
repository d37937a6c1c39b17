# Inventory with a limit on each order. The limit is barely above the mean demand, so a backlog can
# take many periods to clear, and there is no closed form.
model:
  discount: 0.9
  parameters: {order_cost: 1, holding_cost: 2, backorder_cost: 3}
  states:
    stock: {initial: 0}
  controls:
    order: {min: 0, max: 12}
  noise:
    demand: {family: exponential, prior: {shape: 1, rate: 1}, truth: {mean: 10}}
  cost: >
    order_cost * order
    + max(backorder_cost * (demand - stock - order), holding_cost * (stock + order - demand))
  dynamics:
    stock: stock + order - demand
study:
  replications: 40
  episodes: 20
  batch: 50
