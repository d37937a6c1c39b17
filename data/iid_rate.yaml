# What sampled scenarios do to the rate. The error of 100 iid scenarios does not shrink as data
# arrive, so it soon swamps the statistical error and flattens the fit.
model: models/one_product.yaml
study:
  replications: 200
  episodes: 100
  batch: 20
methods:
  strata: {}
  iid: {sampling: iid}
  reweight: {sampling: reweight}
