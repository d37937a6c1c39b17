# One product with lost sales and a lead time of 2. Its demand is learned from retail.csv, which is
# invented.
discount: 0.95
inventory:
  - order_cost: 0
    holding_cost: 0.2
    lost_sale_cost: 1
    order_limit: 50
    lead_time: 2
    initial: 2
    in_transit: [0, 2]
    demand: {family: negative_binomial, prior: vague}
