# A shop with a weekly cycle. It orders each morning, and a customer who finds the shelf empty is
# lost. Each weekday's demand is learned apart, so an episode of four weeks sees each four times.
model:
  discount: 0.95
  periods: [mon, tue, wed, thu, fri, sat, sun]
  inventory:
    - name: bread
      order_cost: 1
      holding_cost: 0.4
      lost_sale_cost: 4
      order_limit: 16
      demand:
        family: poisson
        by: period
        prior: {shape: 1, rate: 0.1}
        truth: {mean: {period: [8, 7, 9, 10, 15, 20, 5]}}
study:
  replications: 200
  episodes: 12
  batch: 28
