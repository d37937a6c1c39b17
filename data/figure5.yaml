# Figure 5 of the paper: the rate of convergence for five products.
# The discount, 0.6, is a choice.
model: models/five_products.yaml
study:
  replications: 200
  episodes: 50
  batch: 20
methods:
  exact: {solver: exact}
  sddp: {scenarios: 100}
