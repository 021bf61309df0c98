// Over the editor, its tools. Under it, what is selected, with boxes for one pulse's exact times.

import { button, changeDetector, make, write } from "../../browser/dom.js"
import { newGesture } from "../../browser/host.js"
import { recall, store } from "../../browser/memory.js"
import { notice } from "../../browser/notices.js"
import { typedNumber } from "../../browser/words.js"
import { Palette } from "./code.js"
/** @import { Edits } from "./edits.js" */

const SNAPS = [0, 8, 16, 20, 32, 64, 100]
const COMMANDS = [
  ["split", "Split", "Cut the selected pulses in two, keeping their on-time."],
  ["add", "Add", "Add a pulse to the selected elements."],
  ["remove", "Remove", "Remove the selected pulses."],
]
export const HELP =
  "Drag a bar to shift it, or its edge to resize it. Shift-click or drag a box to select several. " +
  "Keys: ↑ ↓ select, ← → shift, Shift ← → resize, S split, A add, Delete remove. In a code, Space paints."

export class Toolbar {
  bar = make("div", "toolbar")
  status = make("div", "status")
  palette = new Palette()
  #snap = make("select", "", "", { title: "Make dragged edges land on a grid of the period." })
  #words = make("span", "", "", { title: HELP })
  #times = make("span", "times")
  #isOtherClock = changeDetector()

  /** @param {Edits} edits */
  constructor(edits) {
    this.edits = edits
    const tools = make("div", "tools")
    tools.append(...COMMANDS.map(([kind, label, title]) => button(label, title, () => edits.command(kind), "needs-engine")), this.#snap)
    this.bar.append(make("h2", "", "Switching", { title: HELP }), tools, this.palette.box)
    this.#snap.setAttribute("aria-label", "Snap")
    this.#snap.onchange = () => store("snap", this.#snap.value)
    this.#words.setAttribute("aria-live", "polite")
    this.boxes = [this.#timeBox("start", "starts at"), this.#timeBox("duration", "on for")]
    this.status.append(this.#words, this.#times)
  }

  /** Into how many steps the period is cut for edits, or 0 for none. */
  get slots() {
    const isHidden = document.documentElement.matches('[data-hides~="toolbars"]')
    return this.edits.timing.table.ticks ?? (isHidden ? 0 : Number(this.#snap.value))
  }

  /** @param {"start" | "duration"} name @param {string} label */
  #timeBox(name, label) {
    const [{ edits }, box] = [this, make("input", "", "", { type: "text", inputMode: "decimal", title: "A fraction of the period, from 0 to 1." })]
    box.onchange = () => {
      const [[row], typed, { ticks }] = [edits.selected, typedNumber(box.value), edits.timing.table]
      if (row === undefined) return
      if (!(typed >= 0 && typed <= 1)) notice("A time must be a fraction of the period, from 0 to 1.", true)
      else {
        const value = ticks ? Math.round(typed * ticks) / ticks : typed
        edits.nudge([row], name === "start" ? "body" : "end", value - edits.timing[name][row], newGesture())
        edits.letGo()
      }
      box.value = edits.timing[name][row].toFixed(3)
    }
    this.#times.appendChild(make("label", "typed", label)).append(box)
    return { name, box }
  }

  show() {
    const { timing, selected } = this.edits
    const [{ ticks, states, plain }, [row]] = [timing.table, selected]
    this.palette.show(timing)
    // The hardware's clock takes the place of the user's own grid.
    if (this.#isOtherClock(ticks)) {
      const choices = SNAPS.map((slots) => new Option(slots ? `Snap 1/${slots}` : "No snap", String(slots)))
      this.#snap.replaceChildren(...(ticks ? [new Option(`Clock 1/${ticks}`, String(ticks))] : choices))
      Object.assign(this.#snap, { value: ticks ?? recall("snap") ?? 0, disabled: Boolean(ticks) })
    }
    const isOne = selected.size === 1
    this.#times.hidden = !isOne || Boolean(states)
    for (const { name, box } of isOne ? this.boxes : []) if (document.activeElement !== box) box.value = timing[name][row].toFixed(3)
    let words = plain ? "Filled: in phase. Line: at 90°. Drag to delay." : "Drag a bar to shift it, or its edge to resize it"
    if (states) words = "Choose a phase, and click or drag to paint it"
    if (selected.size) words = isOne ? `Element ${timing.element[row] + 1}` : `${selected.size} pulses selected`
    if (isOne && states) words += `, slot ${timing.rowsOf[timing.element[row]].indexOf(row) + 1}: state ${timing.state[row]}`
    write(this.#words, words)
  }
}
