// Between (angle from broadside, level) and a pattern plot's coordinates, as in `plot.py`.

tmlab.projection = ({ polar, sine, fromAxis, floor }) => {
  const DEGREE = Math.PI / 180
  const radius = (level) => Math.max(1 - level / floor, 0)
  const within = (value, limit) => Math.min(limit, Math.max(-limit, value))
  if (polar) {
    return {
      x: (angle, level) => radius(level) * Math.sin(angle * DEGREE),
      y: (angle, level) => radius(level) * Math.cos(angle * DEGREE),
      angle: (x, y) => within(Math.atan2(x, y) / DEGREE, 90),
      level: (x, y) => floor * (1 - Math.hypot(x, y)),
    }
  }
  return {
    x: (angle) => (sine ? Math.sin(angle * DEGREE) : fromAxis ? 90 - angle : angle),
    y: (_, level) => level,
    angle: (x) => (sine ? Math.asin(within(x, 1)) / DEGREE : within(fromAxis ? 90 - x : x, 90)),
    level: (_, y) => y,
  }
}
