// The power in one plane through broadside, for any excitations.

import { Sums, addScaled, powerOf } from "./sums.js"
import { DEGREE, TURN, isSame, zeros } from "./table.js"
/** @import { Deviations } from "./deviations.js" */
/** @import { Table, Vector } from "./table.js" */

export class Cut {
  /**
   * @param {Table} table @param {Deviations | null} own
   * @param {Cut | null} cross The other polarisation, whose power adds to this one's.
   * @param {Cut} [earlier] Its terms are used again, if the array is the same.
   */
  constructor(table, own, cross, earlier) {
    /** @type {Table} */
    this.table = table
    this.own = own
    this.cross = cross
    this.angles = Float64Array.from({ length: table.points }, (_, i) => (180 * i) / (table.points - 1) - 90)
    this.sines = this.angles.map((angle) => Math.sin(angle * DEGREE))
    this.sums = new Sums(table.position.length, table.points)
    const isKept = earlier && earlier.table.points === table.points && isSame(earlier.table.position, table.position) && !own && !earlier.own
    /** @type {Vector[]} */
    this.steering = isKept ? earlier.steering : []
  }

  /** The element's field at any angle, from its values on the grid. @param {number} angle */
  elementField(angle) {
    const field = this.table.elementField
    if (!field) return 1
    const place = ((angle + 90) / 180) * (field.length - 1)
    const below = Math.min(Math.floor(place), field.length - 2)
    return field[below] + (place - below) * (field[below + 1] - field[below])
  }

  /** @param {number} sine */
  #cell(sine) {
    const phi = (this.table.phi ?? 0) * DEGREE
    return this.own?.cell(sine * Math.cos(phi), sine * Math.sin(phi))
  }

  /** Each element's term in one direction. @param {Vector} excitations @param {number} angle */
  terms({ re, im }, angle) {
    const [sine, size, terms] = [Math.sin(angle * DEGREE), this.elementField(angle), zeros(re.length)]
    const [{ position }, cell] = [this.table, this.#cell(sine)]
    for (let n = 0; n < re.length; n++) {
      let c = size * Math.cos(TURN * sine * position[n]), s = size * Math.sin(TURN * sine * position[n])
      if (cell && this.own) [c, s] = this.own.times(c, s, n, cell)
      terms.re[n] = re[n] * c - im[n] * s
      terms.im[n] = re[n] * s + im[n] * c
    }
    return terms
  }

  /** @param {Vector} excitations @param {number} angle */
  fieldAt(excitations, angle) {
    const { re, im } = this.terms(excitations, angle)
    return [re, im].map((parts) => parts.reduce((sum, part) => sum + part, 0))
  }

  /** @param {Vector} excitations @param {number} angle @returns {number} */
  powerAt(excitations, angle) {
    const [x, y] = this.fieldAt(excitations, angle)
    return x * x + y * y + (this.cross?.powerAt(excitations, angle) ?? 0)
  }

  /** The power at each of the `angles`. @param {string | number} name @param {Vector} excitations @returns {Float64Array} */
  power(name, excitations) {
    const field = this.sums.of(name, excitations, (sum, n, a, b) => addScaled(sum, a, b, this.#steeringOf(n)))
    const power = powerOf(field, this.table.elementField)
    this.cross?.power(name, excitations).forEach((other, i) => (power[i] += other))
    return power
  }

  /** @param {number} n */
  #steeringOf(n) {
    if (this.steering[n]) return this.steering[n]
    const [{ sines, own }, rate] = [this, TURN * this.table.position[n]]
    const { re, im } = (this.steering[n] = zeros(sines.length))
    for (let i = 0; i < sines.length; i++) {
      re[i] = Math.cos(rate * sines[i])
      im[i] = Math.sin(rate * sines[i])
      const cell = own && this.#cell(sines[i])
      if (cell) [re[i], im[i]] = own.times(re[i], im[i], n, cell)
    }
    return this.steering[n]
  }
}
