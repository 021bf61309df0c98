// What lies over the patterns: peaks, goals, jammers, tolerance bands and a measured pattern.

import { harmonicColour } from "../../browser/colours.js"
import { display } from "../../browser/display.js"
import { setAttributes, shape } from "../../browser/dom.js"
import { DEGREE, angleOf } from "../../physics/table.js"
/** @import { Figures } from "../../physics/figures.js" */
/** @import { PatternPlot } from "./plot.js" */

/**
 * As `pattern.py` publishes them. A point is an angle from broadside and a level.
 * @typedef {[order: number, start: number[], end: number[], isViolated: boolean, handle: unknown]} GoalLine
 * @typedef {[order: number, at: number[], shape: string, isViolated: boolean, handle: unknown]} Grip
 * @typedef {{index: number, angle: number, label: string}} Jammer
 * @typedef {object} Marks
 * @property {GoalLine[]} lines
 * @property {Grip[]} grips
 * @property {Grip[]} nulls
 * @property {number[][]} faults
 * @property {Jammer[]} jammers
 * @property {boolean} areJammersUnknown
 * @property {boolean} areGoalsEdited
 * @property {[order: number, outline: number[][]][]} bands
 * @property {[order: number, points: number[][]][]} measured
 */
/** @typedef {{points: number[][], reach: number, handle?: unknown, jammer?: Jammer}} Target What the pointer can take hold of. */

/** @type {Record<string, string>} About the origin, and 2 across. */
const SHAPES = {
  circle: "M-1 0a1 1 0 0 0 2 0a1 1 0 0 0 -2 0",
  diamond: "M-0.9 0L0 -1.2L0.9 0L0 1.2Z",
  square: "M-1 -1h2v2h-2Z",
  triangle: "M-1 0.8L0 -1L1 0.8Z",
  inverted_triangle: "M-1 -0.8L0 1L1 -0.8Z",
  hex: "M-1 0l0.5 -0.87h1l0.5 0.87l-0.5 0.87h-1Z",
}
const REACH_PIXELS = { grip: 14, line: 9, jammer: 24 }
// A planar array's lobe is marked in the cut if its top is this near to that plane, in sin θ.
const IN_THE_CUT = 0.01

export class Overlays {
  /** @type {Target[]} In the order in which they take the pointer. */
  targets = []

  /** @param {PatternPlot} plot */
  constructor(plot) {
    this.plot = plot
    // An SVG within the SVG, which clips them to the frame.
    this.clipped = shape("svg", { class: "clipped" }, plot.axes.marks)
    this.goals = shape("g", {}, this.clipped)
    this.peaks = shape("g", {}, this.clipped)
    this.jammers = shape("g", {}, this.clipped)
  }

  /** @param {Element} parent @param {string} name @param {number[]} point @param {number} size @param {string} style */
  #mark(parent, name, [angle, level], size, style) {
    const place = this.plot.place(angle, level)
    shape("path", { d: SHAPES[name] ?? SHAPES.circle, transform: `translate(${place}) scale(${size / 2})`, style }, parent)
    return place
  }

  /** A dot on each harmonic's peak, and a diamond on the main pattern's highest sidelobe. @param {Figures | null} figures */
  drawPeaks(figures) {
    this.peaks.replaceChildren()
    if (!figures) return
    const [{ phi = 0 }, { reference }, top] = [figures.table, figures.fields, figures.fields.peakPower()]
    for (const order of display.harmonics) {
      const lobes = { circle: figures.peak(order), diamond: order === reference ? figures.sidelobe(order) : null }
      for (const [name, lobe] of Object.entries(lobes)) {
        if (!lobe || Math.abs(lobe.v * Math.cos(phi * DEGREE) - lobe.u * Math.sin(phi * DEGREE)) > IN_THE_CUT) continue
        const point = [angleOf(lobe.u * Math.cos(phi * DEGREE) + lobe.v * Math.sin(phi * DEGREE)), 10 * Math.log10(lobe.power / top)]
        if (point[1] > display.floor_db) this.#mark(this.peaks, name, point, 10, `fill: ${harmonicColour(order)}; stroke: var(--card)`)
      }
    }
  }

  /** @param {Marks} marks @param {boolean} isCurrent Whether what depends on the timing still holds. */
  draw(marks, isCurrent) {
    const [{ left, top, width, height }, floor] = [this.plot.axes.frame, display.floor_db]
    const box = [left - 8, top - 8, width + 16, height + 12]
    setAttributes(this.clipped, { x: box[0], y: box[1], width: box[2], height: box[3], viewBox: box.join(" ") })
    this.goals.replaceChildren()
    this.targets = []
    /** @type {(points: number[][]) => number[][]} */
    const placed = (points) => points.map(([angle, level]) => this.plot.place(angle, Math.max(level, floor)))
    /** @type {(order: number, isViolated: boolean) => string} */
    const colour = (order, isViolated) => (isViolated && isCurrent ? "var(--bad)" : harmonicColour(order))
    for (const [order, outline] of isCurrent ? marks.bands : []) {
      shape("path", { class: "band", d: `M${placed(outline).join("L")}Z`, fill: harmonicColour(order) }, this.goals)
    }
    for (const [order, points] of marks.measured) {
      for (const point of points) this.#mark(this.goals, "circle", point, 4, `fill: none; stroke: ${harmonicColour(order)}`)
    }
    for (const [order, start, end, isViolated, handle] of marks.lines) {
      const points = placed(Array.from({ length: 41 }, (_, i) => start.map((value, axis) => value + ((end[axis] - value) * i) / 40)))
      shape("path", { class: "mask", d: `M${points.join("L")}`, style: `stroke: ${colour(order, isViolated)}`, opacity: marks.areGoalsEdited ? 1 : 0.55 }, this.goals)
      if (marks.areGoalsEdited) this.targets.push({ points, reach: REACH_PIXELS.line, handle })
    }
    for (const [angle, level] of isCurrent ? marks.faults : []) this.#mark(this.goals, "hex", [angle, Math.max(level, floor)], 10, "fill: var(--bad); stroke: var(--card)")
    for (const grip of [...(marks.areGoalsEdited ? marks.grips : []), ...marks.nulls]) {
      const [order, [angle, level], name, isViolated, handle] = grip
      // One that lies under the floor is drawn just above it, so that it can still be held.
      const point = [angle, Math.max(level, floor * (this.plot.isPolar ? 0.85 : 0.96))]
      const place = this.#mark(this.goals, name, point, marks.nulls.includes(grip) ? 15 : 7, `fill: var(--card); stroke: ${colour(order, isViolated)}; stroke-width: 2`)
      if (marks.areGoalsEdited) this.targets.unshift({ points: [place], reach: REACH_PIXELS.grip, handle })
    }
    this.#drawJammers(marks)
  }

  /** They are changed in place, so that one keeps the focus. @param {Marks} marks */
  #drawJammers({ jammers, areJammersUnknown }) {
    const [{ left, width }, { em }, floor] = [this.plot.axes.frame, this.plot.axes, display.floor_db]
    while (this.jammers.children.length > jammers.length) this.jammers.lastChild?.remove()
    jammers.forEach((jammer, row) => {
      const { index, angle, label } = jammer
      const node = this.jammers.children[row] ?? shape("g", { class: "jammer", role: "slider", tabindex: 0, "aria-valuemin": -90, "aria-valuemax": 90 }, this.jammers)
      setAttributes(node, { "aria-label": `Jammer ${index + 1}. The arrows move it, and Delete removes it`, "aria-valuenow": angle, "data-row": row, "data-unknown": areJammersUnknown })
      node.replaceChildren()
      const [head, foot] = [0, floor].map((level) => this.plot.place(angle, level))
      shape("path", { class: "stem", d: `M${head}L${foot}` }, node)
      shape("circle", { cx: head[0], cy: head[1], r: 13, fill: "transparent" }, node)
      this.#mark(node, "inverted_triangle", [angle, 0], 16, `fill: var(--${areJammersUnknown ? "card" : "bad"}); stroke: var(--bad); stroke-width: 2`)
      // Away from the middle, where the main beam most often is, unless it would leave the plot.
      const [share, room] = [(head[0] - left) / width, (0.55 * em * label.length + 12) / width]
      const isLeftwards = share < 0.5 ? share > room : share > 1 - room
      shape("text", { x: head[0] + (isLeftwards ? -12 : 12), y: head[1] + 1.3 * em * (index % 3), class: isLeftwards ? "end" : "start" }, node, label)
      this.targets.push({ points: [head, foot], reach: REACH_PIXELS.jammer, jammer })
    })
  }

  /** The nearest target of the first kind that has one in reach. @param {number[]} place */
  targetAt([x, y]) {
    /** @type {(points: number[][]) => number} */
    const distance = (points) =>
      Math.min(
        ...points.map(([ax, ay], i) => {
          const [bx, by] = points[i + 1] ?? points[i]
          const along = Math.min(1, Math.max(0, ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2 || 1)))
          return Math.hypot(ax + along * (bx - ax) - x, ay + along * (by - ay) - y)
        }),
      )
    const near = this.targets.filter(({ points, reach }) => distance(points) < reach)
    return near.filter(({ reach }) => reach === near[0].reach).sort((a, b) => distance(a.points) - distance(b.points))[0] ?? null
  }
}
