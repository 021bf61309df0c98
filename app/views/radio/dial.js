// A direction finder's dial: half a circle for a line, and for a plane the whole sky from above.

import { Axes } from "../../browser/axes.js"
import { changeDisplay, display } from "../../browser/display.js"
import { placeIn, shape, withTestId } from "../../browser/dom.js"
import { live } from "../../browser/live.js"
import { DEGREE, angleOf } from "../../physics/table.js"
import { shownAngle } from "../pattern/plot.js"
/** @import { Bearing } from "../../physics/finding.js" */

const HELP = "Drag the transmitter, the teal dot. The curve is how well each direction fits what the radio hears, and the needle is the best."
// In radii: the labels, and the room that they need.
const [LABELS, ROOM, WIDER] = [1.17, 1.3, 1.55]

export class Dial {
  isRound = false

  /** @param {HTMLElement} parent */
  constructor(parent) {
    this.axes = new Axes(parent, HELP)
    const box = withTestId(this.axes.box, "dial")
    box.classList.add("dial")
    box.title = HELP
    box.onpointermove = (event) => box.hasPointerCapture(event.pointerId) && this.#move(event)
    box.onpointerdown = (event) => {
      box.setPointerCapture(event.pointerId)
      this.#move(event)
    }
  }

  /** @param {PointerEvent} event */
  #move(event) {
    const [x, y] = this.axes.valuesAt(placeIn(this.axes.box, event))
    if (!this.isRound) return live.moveProbe(Math.atan2(x, y) / DEGREE)
    changeDisplay({ phi_deg: (Math.round(Math.atan2(y, x) / DEGREE) + 360) % 360, probe_deg: Math.round(angleOf(Math.hypot(x, y))) }, "cut")
  }

  /** @param {number} angle @param {number} radius */
  place(angle, radius) {
    const turn = (this.isRound ? angle : 90 - angle) * DEGREE
    return [this.axes.x(radius * Math.cos(turn)), this.axes.y(radius * Math.sin(turn))]
  }

  /** @param {number} from @param {number} to */
  #arc(from, to) {
    return Array.from({ length: 61 }, (_, i) => this.place(from + ((to - from) * i) / 60, 1)).join("L")
  }

  /** @param {boolean} isRound */
  lay(isRound) {
    this.isRound = isRound
    const [{ axes }, bottom] = [this, isRound ? -ROOM : -0.15]
    /** @type {(aspect: number) => number[][]} */
    const ranges = (aspect) => {
      const [half, middle] = [Math.max((ROOM - bottom) / 2, (isRound ? WIDER : ROOM) / aspect), (ROOM + bottom) / 2]
      return [[-half * aspect, half * aspect], [middle - half, middle + half]]
    }
    if (!axes.layBare(ranges, isRound ? "φ, seen from above" : "The fit of each direction", [display.presenting, display.from_axis])) return
    shape("path", { class: "edge", d: `M${isRound ? this.#arc(0, 360) : this.#arc(-90, 90)}Z` }, axes.grid)
    for (const angle of isRound ? [0, 90, 180, 270] : [-90, -60, -30, 0, 30, 60, 90]) {
      const [x, y] = this.place(angle, LABELS)
      shape("path", { d: `M${this.place(0, 0)}L${this.place(angle, 1)}` }, axes.grid)
      if (isRound || Math.abs(angle) < 90) axes.write(`${isRound ? angle : shownAngle(angle)}°`, isRound && angle === 180 ? x - 0.5 * axes.em : x, y)
    }
  }

  /**
   * @param {{angles: Float64Array, explained: Float64Array}} fits @param {Bearing | null} bearing
   * @param {[angle: number, radius: number]} transmitter
   */
  draw({ angles, explained }, bearing, transmitter) {
    const [{ marks }, centre, most] = [this.axes, this.place(0, 0), Math.max(...explained, 1e-300)]
    const outline = Array.from(angles, (angle, i) => this.place(angle, explained[i] / most).map((at) => at.toFixed(1)))
    marks.replaceChildren()
    shape("path", { class: "fit", d: `M${[...outline, ...(this.isRound ? [] : [centre])].join("L")}Z` }, marks)
    const [cx, cy] = this.place(...transmitter)
    shape("circle", { class: "transmitter", cx, cy, r: 7 }, marks)
    if (!bearing) return
    const { angle, interval, rivals } = bearing
    const ends = this.isRound ? [angle - interval, angle + interval] : [Math.max(angle - interval, -90), Math.min(angle + interval, 90)]
    shape("path", { class: "interval", d: `M${centre}L${this.#arc(ends[0], ends[1])}Z` }, marks)
    for (const each of [angle, ...rivals]) shape("path", { class: each === angle ? "needle" : "needle rival", d: `M${centre}L${this.place(each, 1)}` }, marks)
  }
}
