// The field over the array: each element's cylindrical wave, added up on a grid of cells.
// A period is far longer than a wave's flight, so the whole field follows the switches at once.

import { Sums } from "./sums.js"
import { DEGREE, TURN } from "./table.js"
/** @import { Fields } from "./fields.js" */
/** @import { Vector } from "./table.js" */
/** @typedef {{width: number, height: number, origin: number, middle: number, scale: number}} Sky
 *   In pixels. The array's `middle`, in wavelengths, lies at `origin` from the left, and `scale` is pixels to a wavelength. */

// Each element keeps its wave on the grid, so the grid of a long array is coarser.
const MOST_CELLS = 26_000
const MOST_TERMS = 1_600_000
// With fewer cells to a wavelength its crests would alias.
const LEAST_CELLS_A_WAVE = 3.2

export class Waves {
  /** @type {{re: Float32Array, im: Float32Array}[]} */
  #terms = []

  /** @param {Fields} fields @param {Sky} sky */
  constructor(fields, { width, height, origin, middle, scale }) {
    const cell = Math.max(1.5, Math.sqrt((width * height) / Math.min(MOST_CELLS, MOST_TERMS / fields.count)))
    const [columns, rows] = [width, height].map((length) => Math.max(1, Math.round(length / cell)))
    this.cut = fields.cut
    this.columns = columns
    this.rows = rows
    this.hasCrests = scale / cell >= LEAST_CELLS_A_WAVE
    this.across = Float32Array.from({ length: columns }, (_, i) => middle + (((i + 0.5) * width) / columns - origin) / scale)
    this.up = Float32Array.from({ length: rows }, (_, j) => (height - ((j + 0.5) * height) / rows) / scale)
    /** Each cell's distance from the array's middle. */
    this.reach = new Float32Array(columns * rows).map((_, at) => Math.hypot(this.across[at % columns] - middle, this.up[Math.floor(at / columns)]))
    this.furthest = Math.max(this.reach[0], this.reach[columns - 1])
    this.sums = new Sums(fields.count, this.reach.length)
  }

  /** Spreading is made up for, so that a beam keeps its brightness all the way out. @param {number} n */
  #waveOf(n) {
    if (this.#terms[n]) return this.#terms[n]
    const { cut, across, up, reach } = this
    const { re, im } = (this.#terms[n] = { re: new Float32Array(reach.length), im: new Float32Array(reach.length) })
    for (let j = 0, at = 0; j < up.length; j++) {
      for (let i = 0; i < across.length; i++, at++) {
        const x = across[i] - cut.table.position[n]
        const distance = Math.sqrt(x * x + up[j] * up[j])
        const shape = cut.table.elementField ? cut.elementField(Math.atan2(x, up[j]) / DEGREE) : 1
        const size = shape * Math.sqrt((reach[at] + 0.15 * this.furthest) / (distance + 0.25))
        const phase = TURN * (distance - Math.floor(distance))
        re[at] = size * Math.cos(phase)
        im[at] = -size * Math.sin(phase)
      }
    }
    return this.#terms[n]
  }

  /** @param {string} name @param {Vector} excitations */
  field(name, excitations) {
    return this.sums.of(name, excitations, ({ re: x, im: y }, n, a, b) => {
      // Not `addScaled`, which a second kind of array would slow down for all its callers.
      const { re, im } = this.#waveOf(n)
      for (let at = 0; at < re.length; at++) {
        x[at] += a * re[at] - b * im[at]
        y[at] += a * im[at] + b * re[at]
      }
    })
  }
}
