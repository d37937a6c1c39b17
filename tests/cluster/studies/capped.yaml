# No closed form: the workers rebuild the true policy from the cuts that rank 0 sends them.
# The tests set the pace and the faults of the replications through GLPK.
model:
  discount: 0.3
  states: {stock: {initial: 0}}
  controls: {order: {min: 0, max: 2}, dearer: {min: 0, max: 1}, dearest: {min: 0, max: 1}}
  noise:
    demand: {family: poisson, prior: {shape: 1, rate: 1}, truth: {mean: 3}}
  cost: >
    order + 1.1 * dearer + 1.2 * dearest
    + max(3 * (demand - stock - order - dearer - dearest), 2 * (stock + order + dearer + dearest - demand))
  dynamics: {stock: stock + order + dearer + dearest - demand}
study: {replications: 11, episodes: 2, batch: 20, record: [regret]}
methods:
  sddp: {scenarios: 10, stage: glpk}
