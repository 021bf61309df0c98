// The editor's drawing: an SVG with a line of bars for each element, over a time axis.

import { inkOnPhase, phaseColour } from "../../browser/colours.js"
import { changeDetector, fontSize, make, placeIn, setAttributes, shape, write } from "../../browser/dom.js"
import { periodText } from "../../browser/words.js"
/** @import { Timing } from "../../physics/timing.js" */

const RIGHT = 12
const LEAST_TICK = 6
/** Rows get this thin if all then fit. Otherwise they scroll, at a size that is easier to hit. */
export const LEAST_ROW = 7
const SCROLLING_ROW = 10
const MOST_BAR = 60

/** Only a code's slots have a colour of their own. @param {Timing} timing @param {number} row */
export function slotColour({ table: { states }, state }, row) {
  return states ? phaseColour(...states[state[row]]) : ""
}

/** @param {[size: number, degrees: number]} state */
export function stateName([size, degrees]) {
  return size ? `${Math.round((degrees + 360) % 360)}°` : "Off"
}

export class Chart {
  scroller = make("div", "scroller")
  svg = shape("svg", { "aria-hidden": "true" }, this.scroller)
  // Not part of the SVG, so that its sweep repaints nothing.
  cursor = make("div", "cursor")
  axis = shape("svg", { class: "axis", "aria-hidden": "true" })
  marquee = shape("rect", { class: "marquee" })
  left = 0
  width = 1
  rowHeight = 1
  /** @type {SVGRectElement[][]} Each pulse's two pieces. */
  bars = []
  /** @type {SVGGElement[]} */
  tracks = []
  /** @type {(SVGPathElement[] | null)[]} */
  #waves = []
  /** @type {SVGTextElement[]} Each slot's phase in figures, where there is room. */
  #names = []
  #isOtherLayout = changeDetector()
  #isOtherLight = changeDetector()

  /** @param {number} time */
  x(time) {
    return this.left + time * this.width
  }

  /** The pointer's place, as a time and as a height in elements. @param {MouseEvent} event */
  locate(event) {
    const [x, y] = placeIn(this.svg, event)
    return [(x - this.left) / this.width, y / this.rowHeight]
  }

  /** Lays everything out again only if the room or the pulses' ownership has changed. @param {Timing} timing */
  show(timing) {
    const [{ clientWidth, clientHeight }, em, { table }] = [this.scroller, fontSize(this.scroller), timing]
    if (this.#isOtherLayout(clientWidth, clientHeight, em, table.modulationHz, table.ticks, timing.rowsOf, table.plain, !table.states)) {
      this.left = em * (timing.rowsOf.length < 100 ? 3.3 : 3.7)
      this.width = Math.max(50, clientWidth - this.left - RIGHT)
      const fitting = clientHeight / timing.rowsOf.length
      this.rowHeight = fitting < LEAST_ROW ? SCROLLING_ROW : fitting
      this.#build(timing, em, clientHeight)
    }
    this.place(timing, [...timing.start.keys()])
  }

  /** @param {Timing} timing @param {number} em @param {number} visibleHeight */
  #build(timing, em, visibleHeight) {
    const [{ svg, rowHeight }, { states, modulationHz, ticks = Infinity }] = [this, timing.table]
    const height = Math.floor(rowHeight * timing.rowsOf.length)
    svg.replaceChildren()
    svg.setAttribute("height", String(height))
    const every = [1, 2, 5].find((step) => step * rowHeight >= em + 1) ?? 5
    this.tracks = timing.rowsOf.map((_, element) => {
      const [track, y] = [shape("g", { class: "track" }, svg), element * rowHeight]
      shape("rect", { x: this.left, y: y + 0.5, width: this.width, height: rowHeight - 1 }, track)
      if ((element + 1) % every === 0) shape("text", { x: this.left - 6, y: y + rowHeight / 2 }, track, String(element + 1))
      return track
    })
    shape("text", { class: "title", transform: `translate(${0.6 * em} ${Math.min(height, visibleHeight) / 2}) rotate(-90)` }, svg, "Element")
    const pad = states ? 0.5 : Math.max(1, rowHeight * 0.14, (rowHeight - MOST_BAR) / 2)
    this.bars = timing.element.map((element, row) => {
      const box = { y: element * rowHeight + pad, height: rowHeight - 2 * pad, rx: 2 }
      const group = shape("g", { class: states ? "slot" : timing.isPlain(row) ? "pulse" : "pulse summed", "data-row": row }, svg)
      const name = `pulse-${element + 1}-${timing.rowsOf[element].indexOf(row) + 1}`
      return [shape("rect", { ...box, "data-testid": name }, group), shape("rect", box, group)]
    })
    // A clock's ticks are drawn over the bars, and plain quarters under them.
    const [isClock, over] = [ticks * LEAST_TICK <= this.width && !states, svg.querySelector(".pulse, .slot")]
    for (let count = isClock ? ticks : 4, i = 1; i < count; i++) {
      svg.insertBefore(shape("line", { class: "rule", x1: this.x(i / count), x2: this.x(i / count), y2: height }), isClock ? null : over)
    }
    const hasRoom = states && rowHeight > 1.3 * em && this.width / timing.rowsOf[0].length > 3 * em
    this.#names = hasRoom ? timing.element.map((element) => shape("text", { class: "phase", y: (element + 0.5) * rowHeight }, svg)) : []
    // A multi-level element shows the sum of its pulses: the real part filled, the imaginary a line.
    const parts = () => [shape("path", { class: "real" }, svg), shape("path", { class: "imag", stroke: phaseColour(1, 90) }, svg)]
    this.#waves = timing.rowsOf.map(([row]) => (timing.isPlain(row) || states ? null : parts()))
    this.cursor.style.height = `${Math.min(height, visibleHeight)}px`
    this.#isOtherLight = changeDetector()
    svg.append(this.marquee)

    this.axis.replaceChildren()
    for (const time of [0, 0.25, 0.5, 0.75, 1]) shape("text", { x: this.x(time), y: "0.8em" }, this.axis, String(time))
    const title = this.width < 18 * em ? "Time (periods)" : `Time (fraction of the period${periodText(modulationHz)})`
    shape("text", { class: "title", x: this.x(0.5), y: "2em" }, this.axis, title)
  }

  /** @param {Timing} timing @param {number[]} rows */
  place(timing, rows) {
    for (const row of rows) {
      const pieces = timing.pieces(row)
      this.bars[row].forEach((bar, index) => {
        const [from, to] = pieces[index] ?? [0, 0]
        // A pulse of no length still shows, so that it can be taken hold of.
        setAttributes(bar, { x: this.x(from), width: Math.max(index ? 0 : 3, (to - from) * this.width) })
        bar.style.fill = slotColour(timing, row)
      })
      const [name, state] = [this.#names[row], timing.table.states?.[timing.state[row]]]
      if (!name || !state) continue
      name.setAttribute("x", String(this.x(timing.start[row] + timing.duration[row] / 2)))
      name.style.fill = inkOnPhase(...state)
      write(name, stateName(state))
    }
    for (const element of new Set(rows.map((row) => timing.element[row]))) this.#trace(timing, element)
  }

  /** @param {Timing} timing @param {number} element */
  #trace(timing, element) {
    const paths = this.#waves[element]
    if (!paths) return
    const corners = timing.waveform(element)
    const levels = [0, ...corners.flatMap((corner) => corner.slice(1))]
    const [low, high] = [Math.min(...levels), Math.max(1e-9, ...levels)]
    /** @type {(level: number) => number} */
    const y = (level) => (element + 0.9 - (0.8 * (level - low)) / (high - low)) * this.rowHeight
    /** @type {(part: number) => string} */
    const line = (part) => corners.map((corner) => `${this.x(corner[0])} ${y(corner[part])}`).join("L")
    paths[0].setAttribute("d", `M${this.x(0)} ${y(0)}L${line(1)}L${this.x(1)} ${y(0)}Z`)
    paths[1].setAttribute("d", corners.some((corner) => Math.abs(corner[2]) > 1e-9) ? `M${line(2)}` : "")
  }

  /** @param {string} name @param {(row: number) => boolean} holds */
  mark(name, holds) {
    this.bars.forEach(([bar], row) => bar.parentElement?.classList.toggle(name, holds(row)))
  }

  /**
   * With `isLit`, the numbers of the elements that are on stand out.
   * @param {Timing} timing @param {number} time @param {boolean} isLit @param {number | null} pointed
   */
  showCursor(timing, time, isLit, pointed) {
    this.cursor.style.transform = `translateX(${this.x(time)}px)`
    this.cursor.classList.toggle("playing", isLit)
    const lit = timing.rowsOf.map((rows) => isLit && !timing.table.states && rows.some((row) => timing.isOn(row, time)))
    if (!this.#isOtherLight(lit, pointed)) return
    this.mark("pointed", (row) => timing.element[row] === pointed)
    this.tracks.forEach((track, element) => {
      track.classList.toggle("lit", lit[element])
      track.classList.toggle("pointed", element === pointed)
    })
  }

  /** @param {number[]} [from] @param {number[]} [to] */
  showMarquee([t0, e0] = [0, 0], [t1, e1] = [0, 0]) {
    setAttributes(this.marquee, {
      x: this.x(Math.min(t0, t1)),
      y: Math.min(e0, e1) * this.rowHeight,
      width: Math.abs(t1 - t0) * this.width,
      height: Math.abs(e1 - e0) * this.rowHeight,
    })
  }
}
