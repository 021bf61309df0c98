// Pointer and keys on the patterns: goals and jammers are dragged, and the rest zooms and pans.

import { placeIn } from "../../browser/dom.js"
import { feeds, host, newGesture } from "../../browser/host.js"
import { live } from "../../browser/live.js"
import { clamp } from "../../physics/table.js"
/** @import { Overlays, Target } from "./overlays.js" */
/** @import { PatternPlot } from "./plot.js" */

const LEAST_DRAG_PIXELS = 3

/** @param {PatternPlot} plot @param {Overlays} overlays */
export function addGestures(plot, overlays) {
  const { box } = plot.axes
  /** @type {{target: Target | null, began: PointerEvent, last: PointerEvent, gesture: number, hasMoved: boolean} | null} */
  let drag = null
  /** @type {(event: MouseEvent) => number} */
  const angleAt = (event) => Math.round(plot.locate(event)[0] * 10) / 10

  /** @param {PointerEvent} event @param {boolean} released */
  function move(event, released) {
    if (!drag) return
    const { target, began, last, gesture } = drag
    drag.hasMoved ||= Math.hypot(event.clientX - began.clientX, event.clientY - began.clientY) > LEAST_DRAG_PIXELS
    if (!drag.hasMoved) return
    drag.last = event
    if (target?.jammer) host.send({ kind: "move-jammer", index: target.jammer.index, gesture, angle: angleAt(event), released })
    else if (target) {
      const [degrees, decibels] = [angleAt(event) - angleAt(began), plot.locate(event)[1] - plot.locate(began)[1]]
      host.send({ kind: "move-goal", handle: target.handle, gesture, degrees, decibels })
    } else plot.zoomBy(1, [0, 0], [event.clientX - last.clientX, event.clientY - last.clientY])
    live.repaint()
  }

  box.addEventListener("pointerdown", (event) => {
    if (event.button !== 0 || (event.target instanceof Element && event.target.matches("button"))) return
    box.setPointerCapture(event.pointerId)
    drag = { target: overlays.targetAt(placeIn(box, event)), began: event, last: event, gesture: newGesture(), hasMoved: false }
  })
  box.addEventListener("pointermove", (event) => {
    if (drag) move(event, false)
    else box.style.cursor = overlays.targetAt(placeIn(box, event)) || plot.zoom.scale > 1 ? "grab" : ""
  })
  box.addEventListener("lostpointercapture", (event) => {
    if (event.target !== box || !drag) return
    move(drag.last, true)
    drag = null
  })
  // A touch on a mark drags it; elsewhere it scrolls.
  box.addEventListener("touchmove", (event) => (drag?.target || plot.zoom.scale > 1) && event.preventDefault(), { passive: false })

  box.addEventListener("dblclick", (event) => {
    const [target, angle] = [overlays.targetAt(placeIn(box, event)), angleAt(event)]
    if (target?.jammer) host.send({ kind: "remove-jammer", index: target.jammer.index })
    else host.send(target ? { kind: "toggle-goal", handle: target.handle, angle } : { kind: "place", angle })
  })

  /** @param {WheelEvent} event */
  function zoom(event) {
    if (plot.zoom.scale === 1 && event.deltaY > 0) return
    event.preventDefault()
    plot.zoomBy(Math.exp(-clamp(event.deltaY, -150, 150) / 400), placeIn(box, event))
    live.repaint()
  }
  box.addEventListener("wheel", zoom, { passive: false })

  overlays.jammers.addEventListener("keydown", (event) => {
    const jammer = feeds.marks.jammers[Number(/** @type {SVGElement} */ (event.target).dataset.row)]
    const way = { ArrowLeft: -1, ArrowRight: 1 }[event.key]
    if (["Delete", "Backspace"].includes(event.key)) host.send({ kind: "remove-jammer", index: jammer.index })
    if (!way) return
    event.preventDefault()
    const rightwards = Math.sign(plot.place(1, 0)[0] - plot.place(0, 0)[0])
    jammer.angle = clamp(jammer.angle + way * rightwards, -90, 90)
    host.send({ kind: "move-jammer", index: jammer.index, gesture: newGesture(), angle: jammer.angle, released: true })
  })
}
