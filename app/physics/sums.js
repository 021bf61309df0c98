// Fields over a grid, kept by name, so that a drag adds only the elements that it changed.

import { zeros } from "./table.js"
/** @import { Vector } from "./table.js" */

export class Sums {
  /** @type {Map<string | number, {field: Vector, excitations: Vector}>} */
  #kept = new Map()

  /** @param {number} elements @param {number} points */
  constructor(elements, points) {
    this.elements = elements
    this.points = points
  }

  /**
   * @param {string | number} name @param {Vector} excitations
   * @param {(field: Vector, n: number, real: number, imag: number) => void} add Adds so much of element n's term.
   */
  of(name, { re, im }, add) {
    const sum = this.#kept.get(name) ?? { field: zeros(this.points), excitations: zeros(this.elements) }
    this.#kept.set(name, sum)
    const before = sum.excitations
    for (let n = 0; n < this.elements; n++) {
      if (re[n] !== before.re[n] || im[n] !== before.im[n]) add(sum.field, n, re[n] - before.re[n], im[n] - before.im[n])
    }
    before.re.set(re)
    before.im.set(im)
    return sum.field
  }
}

/**
 * Adds (a + jb) times a term, which may be one column of a matrix.
 * @param {Vector} target @param {number} a @param {number} b @param {Vector} term
 */
export function addScaled(target, a, b, { re, im }, from = 0, to = 0, count = target.re.length) {
  const { re: real, im: imag } = target
  for (let i = 0; i < count; i++) {
    const x = re[from + i], y = im[from + i]
    real[to + i] += a * x - b * y
    imag[to + i] += a * y + b * x
  }
}

/** The power of a field, times that of the element's. @param {Vector} field @param {ArrayLike<number>} [element] */
export function powerOf({ re, im }, element) {
  const power = new Float64Array(re.length)
  for (let i = 0; i < re.length; i++) power[i] = (re[i] * re[i] + im[i] * im[i]) * (element ? element[i] ** 2 : 1)
  return power
}

/** The sum of the products. @param {Vector} one @param {Vector} other @returns {[real: number, imag: number]} */
export function dot(one, { re, im }, sign = 1) {
  let x = 0, y = 0
  for (let i = 0; i < re.length; i++) {
    x += one.re[i] * re[i] - sign * one.im[i] * im[i]
    y += one.re[i] * im[i] + sign * one.im[i] * re[i]
  }
  return [x, y]
}

/** The same with the first one's conjugate. @param {Vector} one @param {Vector} other */
export function inner(one, other) {
  return dot(one, other, -1)
}
