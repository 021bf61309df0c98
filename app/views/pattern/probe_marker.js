// The probe on a pattern plot. It stands on the axis, in place of the ticks that it would cover.

import { display } from "../../browser/display.js"
import { changeDetector, parts } from "../../browser/dom.js"
import { scene } from "../../browser/screen.js"
import { ProbeHandle } from "../probe/handle.js"
/** @import { PatternPlot } from "./plot.js" */

/** @param {PatternPlot} plot @returns {() => void} What keeps it in its place. */
export function addProbe(plot) {
  const [{ axes }, hasChanged] = [plot, changeDetector()]
  const handle = new ProbeHandle(axes.box, (event) => plot.locate(event)[0])
  return () => {
    const [{ probe_deg: angle, floor_db: floor }, isWanted] = [display, scene.shown?.includes("probe") ?? true]
    if (!hasChanged(angle, plot.layout, isWanted)) return
    const [{ left, top, width, height }, [x]] = [axes.frame, plot.place(angle, 0)]
    const [from, to] = plot.isPolar ? [plot.place(angle, floor), plot.place(angle, -0.1 * floor)] : [[x, top], [x, top + height + 0.9 * axes.em]]
    const isInView = isWanted && to[0] >= left - 1 && to[0] <= left + width + 1 && to[1] > -12
    handle.rightwards = Math.sign(plot.place(1, 0)[0] - plot.place(0, 0)[0])
    handle.show(from, [Math.min(to[0], left + width - 0.6 * axes.em), to[1]], isInView)
    for (const tick of parts(".tick", axes.grid)) {
      const [across, down] = ["x", "y"].map((name, axis) => Math.abs(Number(tick.getAttribute(name)) - to[axis]))
      tick.style.opacity = isInView && across < 2.6 * axes.em && down < 1.5 * axes.em ? "0" : ""
    }
  }
}
