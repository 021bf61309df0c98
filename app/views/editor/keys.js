// The keyboard in the editor.

import { host, newGesture } from "../../browser/host.js"
import { clamp } from "../../physics/table.js"
import { Stroke } from "./code.js"
/** @import { Chart } from "./chart.js" */
/** @import { Edits } from "./edits.js" */
/** @import { Toolbar } from "./toolbar.js" */

const KEY_STEP = 0.01
// Presses that follow each other this closely are one step of Undo.
const SAME_GESTURE_MS = 800

/** @param {Edits} edits @param {Chart} chart @param {Toolbar} toolbar @param {() => boolean} isDragging */
export function addKeys(edits, chart, toolbar, isDragging) {
  let last = { gesture: 0, until: 0, of: "" }

  /** @param {number} way @param {KeyboardEvent} event */
  function step(way, { shiftKey, altKey, timeStamp }) {
    const rows = [...edits.selected].filter((row) => !shiftKey || edits.timing.isPlain(row))
    if (!rows.length) return
    const [{ slots }, wanted, of] = [toolbar, altKey ? KEY_STEP / 10 : KEY_STEP, String([shiftKey, rows])]
    last = { gesture: timeStamp < last.until && last.of === of ? last.gesture : newGesture(), until: timeStamp + SAME_GESTURE_MS, of }
    edits.nudge(rows, shiftKey ? "end" : "body", way * (slots ? Math.max(1, Math.floor(wanted * slots)) / slots : wanted), last.gesture)
  }

  /** @param {number} by So many rows. @param {boolean} isExtending */
  function moveFocus(by, isExtending) {
    const { timing, selected } = edits
    const [lastRow, from] = [timing.start.length - 1, Math.min(edits.focus, timing.start.length - 1)]
    const group = timing.table.states ? [from] : timing.withCompanions([from])
    edits.focus = clamp(selected.size ? group[by > 0 ? group.length - 1 : 0] + by : from, 0, lastRow)
    edits.select(isExtending ? [...selected, edits.focus] : [edits.focus])
    chart.bars[edits.focus][0].scrollIntoView({ block: "nearest" })
  }

  function paint() {
    const [{ timing }, [row = edits.focus]] = [edits, edits.selected]
    const place = [timing.start[row] + timing.duration[row] / 2, timing.element[row] + 0.5]
    edits.paint(new Stroke(timing, place, toolbar.palette.brush), place)
  }

  /** @param {KeyboardEvent} event @returns {Record<string, () => void>} */
  function actionsFor(event) {
    const { timing } = edits
    if (event.ctrlKey || event.metaKey) return { a: () => edits.select(timing.start.keys()) }
    const down = timing.table.states ? timing.rowsOf[0].length : 1
    const shared = { ArrowUp: () => moveFocus(-down, event.shiftKey), ArrowDown: () => moveFocus(down, event.shiftKey), Escape: () => edits.select([]) }
    if (timing.table.states) return { ...shared, ArrowLeft: () => moveFocus(-1, false), ArrowRight: () => moveFocus(1, false), " ": paint, Enter: paint }
    const remove = () => edits.command("remove")
    // Backspace is what a Mac's delete key sends.
    const commands = { Delete: remove, Backspace: remove, s: () => edits.command("split"), a: () => edits.command("add") }
    return { ...shared, ArrowLeft: () => step(-1, event), ArrowRight: () => step(1, event), ...(host.hasEngine ? commands : {}) }
  }

  chart.scroller.addEventListener("keydown", (event) => {
    const action = actionsFor(event)[event.key]
    if (!action || isDragging()) return
    event.preventDefault()
    action()
  })
  for (const name of ["keyup", "blur"]) chart.scroller.addEventListener(name, () => isDragging() || edits.letGo())
}
