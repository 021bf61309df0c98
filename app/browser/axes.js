// A plot's frame, ticks and titles, with a layer of marks over it.
// Bokeh cannot repaint at a drag's pace, and is alone nearly as large as the course file may be.

import { changeDetector, fontSize, make, shape } from "./dom.js"
import { live } from "./live.js"
import { rounded } from "./words.js"

/**
 * @typedef {object} Axis
 * @property {number[]} range From the left or the bottom.
 * @property {string} title
 * @property {number[]} [steps] The ticks are these, times a power of ten, apart.
 * @property {number} [least] The least step.
 * @property {[value: number, text: string][]} [ticks] Evenly spaced, with an odd count. Some are left out if they would touch.
 */

/** The ticks that are at least `gap` pixels apart. @param {Axis} axis @param {number} pixels @param {number} gap @returns {[number, string][]} */
function ticksOf({ range: [low, high], steps = [1, 2, 5], least = 0, ticks }, pixels, gap) {
  if (ticks) {
    const every = Math.ceil((gap * ticks.length) / pixels)
    return ticks.filter((_, i) => (i - (ticks.length - 1) / 2) % every === 0)
  }
  const wanted = Math.max(least, ((high - low) * gap) / pixels)
  const decade = 10 ** Math.floor(Math.log10(wanted))
  const step = decade * ([...steps, 10].find((each) => each * decade >= wanted) ?? 10)
  const first = Math.ceil(low / step - 1e-9)
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, i) => [(first + i) * step, rounded((first + i) * step, 6)])
}

export class Axes {
  #hasChanged = changeDetector()
  /** @type {Axis} */
  across = { range: [0, 1], title: "" }
  /** @type {Axis} */
  up = { range: [0, 1], title: "" }
  frame = { left: 0, top: 0, width: 1, height: 1 }
  em = 13

  /** @param {HTMLElement} parent @param {string} name What it shows, for those who cannot see it. */
  constructor(parent, name) {
    this.box = parent.appendChild(make("div", "axes"))
    this.grid = shape("svg", { class: "grid", role: "img", "aria-label": name }, this.box)
    this.marks = shape("svg", { class: "marks" }, this.box)
    this.size = live.sizeOf(this.box)
  }

  /** @param {number} value */
  x(value) {
    const [low, high] = this.across.range
    return this.frame.left + (this.frame.width * (value - low)) / (high - low)
  }

  /** @param {number} value */
  y(value) {
    const [low, high] = this.up.range
    return this.frame.top + (this.frame.height * (high - value)) / (high - low)
  }

  /** The values at a place in the box. @param {number[]} place */
  valuesAt([x, y]) {
    const [{ left, top, width, height }, [x0, x1], [y0, y1]] = [this.frame, this.across.range, this.up.range]
    return [x0 + ((x - left) / width) * (x1 - x0), y1 - ((y - top) / height) * (y1 - y0)]
  }

  /** The frame, within margins that are given in em as top, right, bottom and left. @param {number[]} margins */
  #fit(margins) {
    this.em = fontSize(this.box)
    const [top, right, bottom, left] = margins.map((margin) => Math.round(margin * this.em))
    this.frame = { left, top, width: Math.max(1, this.size[0] - left - right), height: Math.max(1, this.size[1] - top - bottom) }
    this.grid.replaceChildren()
  }

  /** @param {string} text @param {number} x @param {number} y */
  write(text, x, y, className = "") {
    return shape("text", { x, y, class: className }, this.grid, text)
  }

  /**
   * Draws both axes, and returns whether anything moved.
   * @param {Axis} across @param {Axis} up @param {unknown} look What else changes its text's size.
   * @param {boolean} isHeaded Whether the upright axis has its title over the plot, to save width.
   */
  lay(across, up, look, isHeaded = false) {
    if (!this.#hasChanged(this.size, across, up, look)) return false
    Object.assign(this, { across, up })
    this.#fit([isHeaded ? 1.9 : 0.6, 0.9, 2.9, isHeaded ? 2.5 : 4])
    const [{ left, top, width, height }, { em }] = [this.frame, this]
    const longest = Math.max(3, ...(across.ticks ?? []).map(([, text]) => text.length))
    for (const [value, text] of ticksOf(across, width, (across.ticks ? 0.62 : 0.75) * em * (longest + 1))) {
      if (!across.ticks) shape("path", { d: `M${this.x(value)} ${top}v${height}` }, this.grid)
      this.write(text, this.x(value), top + height + 0.9 * em, "tick")
    }
    for (const [value, text] of ticksOf(up, height, Math.max(1.5 * em, height / 9))) {
      shape("path", { d: `M${left} ${this.y(value)}h${width}` }, this.grid)
      this.write(text, left - 5, this.y(value), "end")
    }
    shape("path", { class: "edge", d: `M${left} ${top}v${height}h${width}` }, this.grid)
    this.write(across.title, left + width / 2, this.size[1] - 0.7 * em, "title")
    if (isHeaded) this.write(up.title, 0, 0.7 * em, "heading")
    else this.write(up.title, 0, 0).setAttribute("transform", `translate(${0.7 * em} ${top + height / 2}) rotate(-90)`)
    return true
  }

  /**
   * No axes, and one scale both ways. Returns whether anything moved.
   * @param {(aspect: number) => number[][]} ranges @param {string} title @param {unknown} look
   */
  layBare(ranges, title, look) {
    if (!this.#hasChanged(this.size, ranges(1), title, look)) return false
    this.#fit([0, 0, 1.4, 0])
    const [across, up] = ranges(this.frame.width / this.frame.height)
    Object.assign(this, { across: { range: across, title }, up: { range: up, title: "" } })
    this.write(title, this.size[0] / 2, this.size[1] - 0.7 * this.em, "title")
    return true
  }
}
