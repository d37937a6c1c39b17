discount: 0.95
inventory:
  - {name: a, order_cost: 1, holding_cost: 1, lost_sale_cost: 9, demand: {family: poisson, truth: {mean: 5}}}
