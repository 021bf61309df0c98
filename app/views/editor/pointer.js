// The pointer in the editor: it drags pulses, selects with a box, and paints a code.

import { newGesture } from "../../browser/host.js"
import { live } from "../../browser/live.js"
import { Stroke } from "./code.js"
import { Grip } from "./edits.js"
/** @import { Part } from "../../physics/timing.js" */
/** @import { Chart } from "./chart.js" */
/** @import { Edits } from "./edits.js" */
/** @import { Toolbar } from "./toolbar.js" */

const EDGE_PIXELS = 7

/** @param {Edits} edits @param {Chart} chart @param {Toolbar} toolbar @returns {() => boolean} What tells whether it is down. */
export function addPointer(edits, chart, toolbar) {
  const { scroller } = chart
  /** @type {((at: number[]) => void) | null} What a move does while it is down. */
  let drag = null

  /** The pulse under the pointer, and which part of it. @param {PointerEvent} event @returns {{row: number, part: Part} | null} */
  function hit(event) {
    const [{ timing }, [time, height]] = [edits, chart.locate(event)]
    const direct = /** @type {Element} */ (event.target).parentElement?.dataset.row
    const reach = ((event.pointerType === "touch" ? 2 : 1) * EDGE_PIXELS) / chart.width
    for (const row of direct === undefined ? (timing.rowsOf[Math.floor(height)] ?? []) : [Number(direct)]) {
      if (!timing.isPlain(row)) return { row, part: "body" }
      const [start, length] = [timing.start[row], timing.duration[row]]
      const end = start + length > 1 + 1e-9 ? start + length - 1 : start + length
      const within = direct === undefined || length === 0 ? reach : Math.min(reach, length / 4)
      if (Math.abs(time - end) < within) return { row, part: "end" }
      if (Math.abs(time - start) < within) return { row, part: "start" }
      if (direct !== undefined) return { row, part: "body" }
    }
    return null
  }

  /** Selects what a box touches. A box among the element numbers takes whole elements. @param {number[]} from @param {number[]} kept */
  function boxFrom(from, kept) {
    return (/** @type {number[]} */ to) => {
      const [[t0, t1], [e0, e1]] = [0, 1].map((axis) => [from[axis], to[axis]].sort((a, b) => a - b))
      const rows = edits.timing.rowsOf.slice(Math.max(0, Math.floor(e0)), Math.max(0, Math.floor(e1) + 1)).flat()
      chart.showMarquee(from, to)
      edits.select([...kept, ...rows.filter((row) => t1 < 0 || edits.timing.pieces(row).some(([start, end]) => start <= t1 && end >= t0))])
    }
  }

  /** @param {number[]} from @param {number} row @param {Part} part */
  function takeHold(from, row, part) {
    const { timing } = edits
    edits.focus = row
    if (!edits.selected.has(row)) edits.select([row])
    const anchor = timing.start[row] + (part === "end" ? timing.duration[row] : 0)
    edits.grip = new Grip(timing, [...edits.selected].filter((each) => part === "body" || timing.isPlain(each)), part, newGesture())
    return (/** @type {number[]} */ at) => {
      const [{ grip }, { slots }, moved] = [edits, toolbar, at[0] - from[0]]
      const change = slots ? Math.round((anchor + moved) * slots) / slots - anchor : moved
      if (!grip || change === grip.change) return
      grip.apply((grip.change = change))
      edits.retimed(grip.rows, part, grip.gesture)
    }
  }

  /** @param {number[]} from */
  function strokeFrom(from) {
    const [stroke, { shape }] = [new Stroke(edits.timing, from, toolbar.palette.brush), edits]
    return (/** @type {number[]} */ to) => shape === edits.shape && edits.paint(stroke, to)
  }

  /** @param {number[]} place */
  function pointAt([, height]) {
    live.point(Math.floor(height) in edits.timing.rowsOf ? Math.floor(height) : null)
  }

  scroller.onpointerdown = (event) => {
    if (event.button !== 0 || drag || event.offsetX > scroller.clientWidth) return
    const [{ timing, selected }, from] = [edits, chart.locate(event)]
    const [found, isExtending] = [timing.table.states ? null : hit(event), event.shiftKey || event.ctrlKey || event.metaKey]
    pointAt(from)
    if (found && isExtending) {
      const group = timing.withCompanions([found.row])
      return edits.select(selected.has(found.row) ? [...selected].filter((row) => !group.includes(row)) : [...selected, found.row])
    }
    scroller.setPointerCapture(event.pointerId)
    if (found) drag = takeHold(from, found.row, found.part)
    else {
      drag = timing.table.states && timing.slotAt(from) !== undefined ? strokeFrom(from) : boxFrom(from, isExtending ? [...selected] : [])
      drag(from)
    }
  }
  scroller.onpointermove = (event) => {
    if (drag) return drag(chart.locate(event))
    pointAt(chart.locate(event))
    const part = hit(event)?.part
    scroller.style.cursor = edits.timing.table.states ? "cell" : part === "body" ? "grab" : part ? "ew-resize" : ""
  }
  scroller.onlostpointercapture = (event) => {
    if (event.target !== scroller) return
    drag = null
    chart.showMarquee()
    edits.letGo()
  }
  scroller.addEventListener("keydown", (event) => {
    if (!drag || !(event.key === "Escape" || (event.key === "z" && (event.ctrlKey || event.metaKey)))) return
    event.stopImmediatePropagation()
    drag = () => {}
    chart.showMarquee()
    edits.abandon()
  })
  scroller.onpointerleave = ({ pointerType }) => pointerType === "touch" || live.point(null)
  // A touch on a bar drags it; elsewhere it scrolls.
  scroller.addEventListener("touchmove", (event) => (edits.grip || edits.held) && event.preventDefault(), { passive: false })
  return () => drag !== null
}
