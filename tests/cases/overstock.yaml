# A start far above the steady state.
discount: 0.9
states: {stock: {initial: 150}}
controls: {order: {min: 0, max: 12}}
noise: {demand: {family: discrete, values: [0, 10, 20]}}
cost: order + max(30 * (demand - stock - order), 0.02 * (stock + order - demand))
dynamics: {stock: stock + order - demand}
