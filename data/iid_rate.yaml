# What sampled scenarios do to the rate. The error of 100 iid scenarios does not shrink as data
# arrive, so it soon swamps the statistical error and flattens the fit.
model: models/one_product.yaml
study:
  replications: 200
  episodes: 100
  batch: 20
methods:
  strata: {scenarios: 100}
  iid: {sampling: iid, scenarios: 100}
  reweight: {sampling: reweight, scenarios: 100}
