// A planar array's power over u and v. It mirrors `pattern_uv_db`, and a test holds it to that.

import { commonField } from "./deviations.js"
import { Sums, addScaled, powerOf } from "./sums.js"
import { TURN, zeros } from "./table.js"
/** @import { Cell, Deviations } from "./deviations.js" */
/** @import { Table, Vector } from "./table.js" */

export class Plane {
  /** @type {(Cell | null)[] | undefined} */
  #cells

  /**
   * @param {Table} table @param {Deviations | null} own
   * @param {Plane | null} cross The other polarisation, whose power adds to this one's.
   * @param {Plane | null} [earlier] Its sums are used again, if the array is the same.
   */
  constructor({ x = [], y = [], mapSines = [], elementSky, elementPhis = 1 }, own, cross, earlier) {
    this.x = x
    this.y = y
    this.sines = Float64Array.from(mapSines)
    this.size = mapSines.length
    this.sky = elementSky
    this.phis = elementPhis
    this.own = own
    this.cross = cross
    this.key = String([x, y, this.size])
    const isKept = earlier?.key === this.key && !own && !earlier.own
    /** @type {Map<number, Vector>} */
    this.steering = isKept ? earlier.steering : new Map()
    /** @type {Float64Array | undefined} The element's field on the grid. */
    this.element = isKept && earlier.sky === this.sky ? earlier.element : this.sky && this.#elementOnGrid()
    /** @type {Sums} */
    this.sums = isKept ? earlier.sums : new Sums(x.length, this.size ** 2)
  }

  #elementOnGrid() {
    const { sines, size } = this
    return new Float64Array(size * size).map((_, at) => this.elementField(sines[at % size], sines[Math.floor(at / size)]))
  }

  /** exp(j2π·coordinate·sine) along one axis, which a lattice's elements share. @param {number} coordinate */
  #steeringOf(coordinate) {
    let found = this.steering.get(coordinate)
    if (!found) {
      const phases = this.sines.map((sine) => TURN * coordinate * sine)
      found = { re: phases.map(Math.cos), im: phases.map(Math.sin) }
      this.steering.set(coordinate, found)
    }
    return found
  }

  /** @param {Vector} field @param {number} n @param {number} a @param {number} b */
  #add(field, n, a, b) {
    const [{ size, own }, across, up] = [this, this.#steeringOf(this.x[n]), this.#steeringOf(this.y[n])]
    for (let j = 0; j < size; j++) {
      const c = a * up.re[j] - b * up.im[j], d = a * up.im[j] + b * up.re[j]
      if (!own) {
        addScaled(field, c, d, across, 0, j * size, size)
        continue
      }
      this.#cells ??= [...this.sines].flatMap((v) => [...this.sines].map((u) => (Math.hypot(u, v) > 1 ? null : own.cell(u, v))))
      for (let i = 0, at = j * size; i < size; i++, at++) {
        let real = c * across.re[i] - d * across.im[i], imag = c * across.im[i] + d * across.re[i]
        const cell = this.#cells[at]
        if (cell) [real, imag] = own.times(real, imag, n, cell)
        field.re[at] += real
        field.im[at] += imag
      }
    }
  }

  /** Row after row of equal v. @param {string | number} name @param {Vector} excitations @returns {Float64Array} */
  power(name, excitations) {
    const power = powerOf(this.sums.of(name, excitations, (...parts) => this.#add(...parts)), this.element)
    this.cross?.power(name, excitations).forEach((other, at) => (power[at] += other))
    return power
  }

  /** Out of sight it is 1, so that the maps show the array's own pattern there. @param {number} u @param {number} v */
  elementField(u, v) {
    return this.sky && Math.hypot(u, v) < 1 + 1e-9 ? commonField(this.sky, this.phis, u, v) : 1
  }

  /** Each element's term in one direction. @param {number} u @param {number} v */
  terms(u, v) {
    const [cell, size, terms] = [this.own?.cell(u, v), this.elementField(u, v), zeros(this.x.length)]
    for (let n = 0; n < this.x.length; n++) {
      const phase = TURN * (this.x[n] * u + this.y[n] * v)
      const [cosine, sine] = [size * Math.cos(phase), size * Math.sin(phase)]
      ;[terms.re[n], terms.im[n]] = cell && this.own ? this.own.times(cosine, sine, n, cell) : [cosine, sine]
    }
    return terms
  }

  /** @param {Vector} excitations @param {number} u @param {number} v @returns {number} */
  powerAt({ re, im }, u, v) {
    const cell = this.own?.cell(u, v)
    let real = 0, imag = 0
    for (let n = 0; n < re.length; n++) {
      const phase = TURN * (this.x[n] * u + this.y[n] * v)
      let cosine = Math.cos(phase), sine = Math.sin(phase)
      if (cell && this.own) [cosine, sine] = this.own.times(cosine, sine, n, cell)
      real += re[n] * cosine - im[n] * sine
      imag += re[n] * sine + im[n] * cosine
    }
    return (real * real + imag * imag) * this.elementField(u, v) ** 2 + (this.cross?.powerAt({ re, im }, u, v) ?? 0)
  }
}
