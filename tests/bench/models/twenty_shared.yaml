# The five products four times over, which may order 260 in all against a mean demand of 230.
discount: 0.9
inventory:
  - &product_1
    order_cost: 1
    holding_cost: 2
    backorder_cost: 3
    demand: {family: exponential, prior: {shape: 1, rate: 1}, truth: {mean: 10.5}}
  - &product_2
    order_cost: 1.420735492404
    holding_cost: 2.420735492404
    backorder_cost: 3.420735492404
    demand: {family: exponential, prior: {shape: 1, rate: 1}, truth: {mean: 11}}
  - &product_3
    order_cost: 1.454648713413
    holding_cost: 2.454648713413
    backorder_cost: 3.454648713413
    demand: {family: exponential, prior: {shape: 1, rate: 1}, truth: {mean: 11.5}}
  - &product_4
    order_cost: 1.07056000403
    holding_cost: 2.07056000403
    backorder_cost: 3.07056000403
    demand: {family: exponential, prior: {shape: 1, rate: 1}, truth: {mean: 12}}
  - &product_5
    order_cost: 0.621598752346
    holding_cost: 1.621598752346
    backorder_cost: 2.621598752346
    demand: {family: exponential, prior: {shape: 1, rate: 1}, truth: {mean: 12.5}}
  - *product_1
  - *product_2
  - *product_3
  - *product_4
  - *product_5
  - *product_1
  - *product_2
  - *product_3
  - *product_4
  - *product_5
  - *product_1
  - *product_2
  - *product_3
  - *product_4
  - *product_5
constraints:
  - order_1 + order_2 + order_3 + order_4 + order_5 + order_6 + order_7 + order_8
    + order_9 + order_10 + order_11 + order_12 + order_13 + order_14 + order_15
    + order_16 + order_17 + order_18 + order_19 + order_20 <= 260
