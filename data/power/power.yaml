# A hydro-thermal system of four regions, with made-up numbers. A step is a season, and its
# inflows are those of one past year, in all regions at once. Energy is in GWh, and a price is per
# MWh, so costs are in thousands.
model:
  discount: 0.97
  periods: [winter, spring, summer, autumn]
  tables:
    region: regions.csv
    plant: plants.csv
    line: lines.csv
  parameters:
    load[r in region]: {data: load.csv, by: period}
    shortage_price: 900
    wheeling_price: 1
  states:
    stored[r in region]: {initial: r.start, min: 0, max: r.capacity}
  recourse:
    hydro[r in region]: {min: 0, max: r.turbine}
    spill[r in region]: {min: 0}
    shortage[r in region]: {min: 0}
    thermal[p in plant]: {min: p.least, max: p.most}
    flow[l in line]: {min: 0, max: l.limit}
  noise:
    inflow[r in region]: {joint: true, by: period, truth: {data: inflows.csv}}
  cost: >
    sum(p.price * thermal[p] for p in plant)
    + shortage_price * sum(shortage[r] for r in region)
    + wheeling_price * sum(flow[l] for l in line)
  dynamics:
    stored[r in region]: stored[r] + inflow[r] - hydro[r] - spill[r]
  constraints:
    - hydro[r] + shortage[r] + sum(thermal[p] for p in plant if p.region == r)
      + sum(flow[l] for l in line if l.target == r) - sum(flow[l] for l in line if l.source == r)
      == load[r] for r in region
methods:
  sddp: {tolerance: 0.005}
