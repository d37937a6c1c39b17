# A shop that records its sales, and not the demand that an empty shelf turned away. The method that
# allows for that finds the best stock, 8.87. The one that takes sales for demand stocks less, so
# sells less, and so stocks less again.
model:
  discount: 0.9
  inventory:
    - name: milk
      order_cost: 1
      holding_cost: 2
      lost_sale_cost: 4
      observe: sales
      demand: {family: exponential, prior: {shape: 2, rate: 15}, truth: {mean: 10}}
study:
  replications: 400
  episodes: 24
  batch: 100
  growth: 1.1
  history: 0
methods:
  censored: {}
  naive: {censoring: ignore}
