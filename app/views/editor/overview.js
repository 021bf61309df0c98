// All of an array that is too long for the editor, in a strip beside it that also scrolls it.

import { blank, make, withTestId } from "../../browser/dom.js"
import { LEAST_ROW, slotColour } from "./chart.js"
/** @import { Timing } from "../../physics/timing.js" */

// A mid tone, which suits both looks.
const BARS = "#6886a6"

export class Overview {
  box = withTestId(make("div", "overview", "", { hidden: true, title: "All the elements. Drag the frame to scroll." }), "editor-overview")
  canvas = this.box.appendChild(make("canvas"))
  window = this.box.appendChild(make("div", "window"))
  size = [0, 0]

  /** @param {HTMLElement} scroller */
  constructor(scroller) {
    this.scroller = scroller
    this.box.onpointerdown = (event) => {
      this.box.setPointerCapture(event.pointerId)
      this.#scrollTo(event)
    }
    this.box.onpointermove = (event) => this.box.hasPointerCapture(event.pointerId) && this.#scrollTo(event)
    scroller.addEventListener("scroll", () => this.#showWindow())
  }

  /** @param {PointerEvent} event */
  #scrollTo({ clientY }) {
    const [{ top, height }, { scrollHeight, clientHeight }] = [this.box.getBoundingClientRect(), this.scroller]
    this.scroller.scrollTop = ((clientY - top) / height) * scrollHeight - clientHeight / 2
  }

  #showWindow() {
    const { scrollTop, scrollHeight, clientHeight } = this.scroller
    Object.assign(this.window.style, { top: `${(100 * scrollTop) / scrollHeight}%`, height: `${(100 * clientHeight) / scrollHeight}%` })
  }

  /** Before the chart is laid out, since the strip takes some of its width. @param {Timing} timing */
  makeRoom(timing) {
    this.box.hidden = timing.rowsOf.length * LEAST_ROW <= this.scroller.clientHeight
  }

  measure() {
    this.size = [this.box.clientWidth, this.box.clientHeight]
    this.#showWindow()
  }

  /** @param {Timing} timing */
  draw(timing) {
    if (this.box.hidden) return
    const [[width, height], context] = [this.size, blank(this.canvas, this.size)]
    const pitch = height / timing.rowsOf.length
    timing.element.forEach((element, row) => {
      context.fillStyle = slotColour(timing, row) || BARS
      context.globalAlpha = timing.isPlain(row) || timing.table.states ? 1 : 1 / timing.rowsOf[element].length
      for (const [from, to] of timing.pieces(row)) context.fillRect(from * width, element * pitch, (to - from) * width, pitch)
    })
  }
}
