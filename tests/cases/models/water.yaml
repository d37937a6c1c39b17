discount: 0.95
states: {water: {initial: 8, min: 0, max: 20}}
controls: {ahead: {min: 0, max: 4}}
recourse: {use: {min: 0}, spill: {min: 0}}
noise:
  inflow, load: {family: discrete, values: [[0, 12], [5, 10], [16, 7]]}
cost: 2 * ahead + 7 * pos(load - ahead - use)
dynamics: {water: water + inflow - use - spill}
