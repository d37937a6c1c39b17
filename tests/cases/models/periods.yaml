discount: 0.95
periods: 4
inventory:
  - name: a
    order_cost: 1
    holding_cost: 0.5
    backorder_cost: 9
    order_limit: 7
    demand: {family: discrete, values: {period: [[1, 3], [2, 4, 6], [6, 10, 14], [0, 4]]}}
