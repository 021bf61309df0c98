// Tables over θ and φ: the elements' common pattern, and each one's own over that.

import { TURN } from "./table.js"
/** @import { Numbers } from "./table.js" */
/** @typedef {[corner: number, down: number, along: number]} Cell */

/** Where a direction lies in a table. @param {number} u @param {number} v @param {number} thetas @param {number} phis @returns {Cell} */
function cellOf(u, v, thetas, phis) {
  const theta = (Math.asin(Math.min(1, Math.hypot(u, v))) / (Math.PI / 2)) * (thetas - 1)
  const phi = ((Math.atan2(v, u) / TURN + 1) % 1) * (phis - 1)
  const [row, column] = [Math.min(Math.floor(theta), thetas - 2), Math.floor(phi)]
  return [row * phis + column, theta - row, phi - column]
}

/** @param {Numbers} table @param {Cell} cell @param {number} phis @param {number} count The values to each direction. @param {number} n */
function interpolated(table, [corner, down, along], phis, count, n) {
  const [upper, lower] = [corner * count + n, (corner + phis) * count + n]
  return (1 - down) * (table[upper] + along * (table[upper + count] - table[upper])) + down * (table[lower] + along * (table[lower + count] - table[lower]))
}

/** @param {Numbers} table @param {number} phis @param {number} u @param {number} v */
export function commonField(table, phis, u, v) {
  return interpolated(table, cellOf(u, v, table.length / phis, phis), phis, 1, 0)
}

export class Deviations {
  /** @param {Numbers} real @param {Numbers} imag @param {number} phis @param {number} count */
  constructor(real, imag, phis, count) {
    this.real = real
    this.imag = imag
    this.phis = phis
    this.count = count
    this.thetas = real.length / phis / count
  }

  /** Where a direction lies in the table. @param {number} u @param {number} v @returns {Cell} */
  cell(u, v) {
    return cellOf(u, v, this.thetas, this.phis)
  }

  /** A term a + jb of element n, times its deviation in a cell. @param {number} a @param {number} b @param {number} n @param {Cell} cell */
  times(a, b, n, cell) {
    const x = interpolated(this.real, cell, this.phis, this.count, n), y = interpolated(this.imag, cell, this.phis, this.count, n)
    return [a * x - b * y, a * y + b * x]
  }
}
