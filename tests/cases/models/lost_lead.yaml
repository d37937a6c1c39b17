discount: 0.95
inventory:
  - {name: a, order_cost: 0, holding_cost: 1, lost_sale_cost: 4, lead_time: 1, demand: {family: poisson, truth: {mean: 5}}}
