// Dragging and double-clicking on the pattern plot: a goal's grips and lines, and the jammers.

const REACH_PIXELS = { grip: 14, line: 9, jammer: 24 }

function distanceToPath(xs, ys, [x, y], [scaleX, scaleY]) {
  let least = Infinity
  for (let i = 0; i < xs.length; i++) {
    const j = Math.min(i + 1, xs.length - 1)
    const [ax, ay] = [(xs[i] - x) * scaleX, (ys[i] - y) * scaleY]
    const [dx, dy] = [(xs[j] - xs[i]) * scaleX, (ys[j] - ys[i]) * scaleY]
    const along = Math.min(1, Math.max(0, -(ax * dx + ay * dy) / (dx * dx + dy * dy || 1)))
    least = Math.min(least, Math.hypot(ax + along * dx, ay + along * dy))
  }
  return least
}

function nearest(distances, reach) {
  const least = Math.min(...distances)
  return least < reach ? distances.indexOf(least) : null
}

export default ({ jammers, lines, grips, nulls, plot, projection }, event) => {
  const project = tmlab.projection(JSON.parse(projection))
  const angle = Math.round(project.angle(event.x, event.y) * 10) / 10
  const level = project.level(event.x, event.y)
  const scales = [
    plot.inner_width / (plot.x_range.end - plot.x_range.start),
    plot.inner_height / (plot.y_range.end - plot.y_range.start),
  ]

  // A mark can be held only while it has a handle, which is while the goals are being edited.
  function target() {
    const from = (xs, ys) => distanceToPath(xs, ys, [event.x, event.y], scales)
    const toGrips = ({ x, y }) => x.map((_, i) => from([x[i]], [y[i]]))
    const toLines = ({ xs, ys }) => xs.map((_, i) => from(xs[i], ys[i]))
    for (const [{ data }, distances, reach] of [
      [nulls, toGrips, REACH_PIXELS.grip],
      [grips, toGrips, REACH_PIXELS.grip],
      [lines, toLines, REACH_PIXELS.line],
    ]) {
      const handle = data.handle[nearest(distances(data), reach)]
      if (handle) return { handle: JSON.parse(handle) }
    }
    const { x, y, x0, y0 } = jammers.data
    const row = nearest(x.map((_, i) => from([x[i], x0[i]], [y[i], y0[i]])), REACH_PIXELS.jammer)
    return row === null ? null : { index: jammers.data.index[row] }
  }

  if (event.event_name === "doubletap") {
    const found = target()
    if (found?.handle) tmlab.send({ kind: "toggle-goal", ...found, angle })
    else if (found) tmlab.send({ kind: "remove-jammer", ...found })
    else tmlab.send({ kind: "place", angle })
  } else if (event.event_name === "panstart") {
    const found = plot.toolbar.gestures.pan.active === null ? target() : null
    // Not a variable here: Bokeh may load this module once for each of the first few events.
    tmlab.held = found && { ...found, gesture: tmlab.newGesture(), from: [angle, level] }
    // The tooltip would take most of each frame.
    for (const tool of plot.toolbar.inspectors) tool.active = !found
  } else if (tmlab.held && Number.isFinite(angle + level)) {
    const { from, ...held } = tmlab.held
    const released = event.event_name === "panend"
    if (held.handle) tmlab.send({ kind: "move-goal", ...held, degrees: angle - from[0], decibels: level - from[1] })
    else tmlab.send({ kind: "move-jammer", ...held, angle, released })
    if (released) tmlab.held = null
    if (released) for (const tool of plot.toolbar.inspectors) tool.active = true
  }
}
