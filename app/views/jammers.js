// Drag a jammer's line to move it; double-click to add one or remove one.

const REACH_PIXELS = 24

export default ({ source, plot, polar, fromAxis }, event) => {
  const along = polar ? (Math.atan2(event.x, event.y) * 180) / Math.PI : fromAxis ? 90 - event.x : event.x
  const angle = Math.round(Math.min(90, Math.max(-90, along)) * 10) / 10
  const reach = polar ? 6 : (REACH_PIXELS * (plot.x_range.end - plot.x_range.start)) / plot.inner_width
  const distances = source.data.angle.map((each) => Math.abs(each - angle))
  const nearest = Math.min(...distances) < reach ? distances.indexOf(Math.min(...distances)) : null

  if (event.event_name === "doubletap") {
    tmlab.send(nearest === null ? { kind: "add-jammer", angle } : { kind: "remove-jammer", index: nearest })
  } else if (event.event_name === "panstart") {
    const zooming = plot.toolbar.gestures.pan.active !== null
    // Not a variable here: Bokeh may load this module once for each of the first few events.
    tmlab.heldJammer = nearest === null || zooming ? null : { index: nearest, gesture: tmlab.newGesture() }
  } else if (tmlab.heldJammer && Number.isFinite(angle)) {
    const released = event.event_name === "panend"
    tmlab.send({ kind: "move-jammer", ...tmlab.heldJammer, angle, released })
    if (released) tmlab.heldJammer = null
  }
}
