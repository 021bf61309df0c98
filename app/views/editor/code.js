// Painting a space-time code: the palette of its states, and a stroke over its slots.

import { inkOnPhase, phaseColour } from "../../browser/colours.js"
import { button, changeDetector, make, parts, withTestId } from "../../browser/dom.js"
import { newGesture } from "../../browser/host.js"
import { stateName } from "./chart.js"
/** @import { Timing } from "../../physics/timing.js" */

export class Palette {
  box = make("div", "palette", "", { hidden: true })
  brush = 1
  #areOtherStates = changeDetector()

  /** @param {Timing} timing */
  show({ table: { states } }) {
    this.box.hidden = !states
    if (!this.#areOtherStates(states) || !states) return
    const swatches = states.map(([size, degrees], state) => {
      const phase = stateName([size, degrees])
      const name = states.length > 4 ? String(state) : phase
      const swatch = button(name, `Paint state ${state}: ${phase}, with an amplitude of ${size.toPrecision(2)}.`, () => this.choose(state))
      Object.assign(swatch.style, { background: phaseColour(size, degrees), color: inkOnPhase(size, degrees) })
      return withTestId(swatch, `state-${state}`)
    })
    this.box.replaceChildren(...swatches)
    this.choose(Math.min(this.brush, states.length - 1))
  }

  /** @param {number} state */
  choose(state) {
    this.brush = state
    parts("button", this.box).forEach((swatch, each) => swatch.setAttribute("aria-pressed", String(each === state)))
  }
}

export class Stroke {
  /** @type {Set<number>} */
  rows = new Set()
  gesture = newGesture()

  /**
   * With two states, one begun on a slot that has the brush's paints the other, so that a click flips it.
   * @param {Timing} timing @param {number[]} from @param {number} brush
   */
  constructor(timing, from, brush) {
    this.from = from
    const isFlip = timing.table.states?.length === 2 && timing.state[timing.slotAt(from) ?? 0] === brush
    this.state = isFlip ? 1 - brush : brush
  }

  /** Paints up to a place, and returns whether that reached a new slot. @param {Timing} timing @param {number[]} to */
  reach(timing, to) {
    const [{ from }, before] = [this, this.rows.size]
    const steps = 1 + 2 * Math.ceil(Math.abs(to[0] - from[0]) * timing.rowsOf[0].length + Math.abs(to[1] - from[1]))
    for (let step = 0; step <= steps; step++) {
      const row = timing.slotAt(from.map((part, axis) => part + ((to[axis] - part) * step) / steps))
      if (row !== undefined) this.rows.add(row)
    }
    this.from = to
    for (const row of this.rows) timing.paint(row, this.state)
    return this.rows.size > before
  }
}
