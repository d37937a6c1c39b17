# A linear-quadratic regulator: bring a mass to rest at the origin while random kicks hit it.
model:
  discount: 0.9
  states:
    position: {initial: 2}
    velocity: {initial: 0}
  controls:
    force: {}
  noise:
    kick: {family: discrete, values: [-1, 1]}
  cost: square(position) + square(velocity) + square(force)
  dynamics:
    position: position + 0.5 * velocity
    velocity: 0.9 * velocity + force + kick
