# Four ways to learn, from very little data and on the same data. The closed form keeps the
# solver's error out of the comparison.
model: models/one_product.yaml
study:
  replications: 1000
  episodes: 30
  batch: 1
  history: 2
  record: [regret]
methods:
  bayes: {solver: exact, belief: bayes}
  plug_in: {solver: exact, belief: plug_in}
  thompson: {solver: exact, belief: thompson}
  empirical: {solver: exact, belief: empirical}
