# The paper's five products. With s = sin(i - 1)/2, product i has the costs 1 + s, 2 + s and 3 + s,
# and the mean demand 10 + i/2.
discount: 0.6
inventory:
  - order_cost: 1
    holding_cost: 2
    backorder_cost: 3
    demand: {family: exponential, prior: {shape: 1, rate: 1}, truth: {mean: 10.5}}
  - order_cost: 1.420735492404
    holding_cost: 2.420735492404
    backorder_cost: 3.420735492404
    demand: {family: exponential, prior: {shape: 1, rate: 1}, truth: {mean: 11}}
  - order_cost: 1.454648713413
    holding_cost: 2.454648713413
    backorder_cost: 3.454648713413
    demand: {family: exponential, prior: {shape: 1, rate: 1}, truth: {mean: 11.5}}
  - order_cost: 1.07056000403
    holding_cost: 2.07056000403
    backorder_cost: 3.07056000403
    demand: {family: exponential, prior: {shape: 1, rate: 1}, truth: {mean: 12}}
  - order_cost: 0.621598752346
    holding_cost: 1.621598752346
    backorder_cost: 2.621598752346
    demand: {family: exponential, prior: {shape: 1, rate: 1}, truth: {mean: 12.5}}
