// Radiated power: of one harmonic, and exactly of all together. It mirrors `analysis/power.py`.

import { addScaled } from "./sums.js"
import { sinc, zeros } from "./table.js"
/** @import { Fields } from "./fields.js" */
/** @import { Table, Vector } from "./table.js" */
/** @import { Edge } from "./timing.js" */
/** @typedef {Vector & {isIdentity: boolean}} Matrix */
/** @typedef {{time: number, n: number, re: number, im: number, isSlope: boolean}} Corner A jump of element n's wave, or of its slope. */
/** @typedef {{waves: Vector, slopes: Vector, corners: Corner[]}} Period The waves as it begins, and their corners in turn. */

/** @type {WeakMap<Table, Matrix>} */
const overlaps = new WeakMap()

/** How much each pair of elements' fields overlap over the sphere. @param {Table} table @returns {Matrix} */
function overlapOf(table) {
  const kept = overlaps.get(table)
  if (kept) return kept
  const [x, y, count] = [table.x ?? table.position, table.y, table.position.length]
  /** @type {(m: number, n: number) => number} */
  const distance = (m, n) => Math.hypot(x[m] - x[n], y ? y[m] - y[n] : 0)
  const re = table.overlapReal ? Float64Array.from(table.overlapReal) : new Float64Array(count * count).map((_, at) => sinc(2 * distance(at % count, Math.floor(at / count))))
  const im = table.overlapImag ? Float64Array.from(table.overlapImag) : new Float64Array(count * count)
  // As it is on a line at half a wavelength.
  const isIdentity = re.every((part, at) => Math.abs(part - Number(at % (count + 1) === 0)) + Math.abs(im[at]) < 1e-12)
  const overlap = { re, im, isIdentity }
  overlaps.set(table, overlap)
  return overlap
}

/** The real part of the first's conjugate times the second. @param {Vector} a @param {Vector} b */
function dot(a, b) {
  let sum = 0
  for (let n = 0; n < a.re.length; n++) sum += a.re[n] * b.re[n] + a.im[n] * b.im[n]
  return sum
}

/** @param {Matrix} matrix @param {Vector} vector */
function product(matrix, { re, im }) {
  if (matrix.isIdentity) return { re: re.slice(), im: im.slice() }
  const sum = zeros(re.length)
  for (let n = 0; n < re.length; n++) if (re[n] || im[n]) addScaled(sum, re[n], im[n], matrix, n * re.length)
  return sum
}

/** Each edge is a ramp about its instant, which may reach into the next period. @param {Vector} waves @param {Edge[]} edges @returns {Period} */
function withRamps(waves, edges) {
  /** @type {Period} */
  const period = { waves, slopes: zeros(waves.re.length), corners: [] }
  for (const { time, rise, n, re, im } of edges) {
    if (rise < 1e-9) {
      period.corners.push({ time, n, re, im, isSlope: false })
      continue
    }
    const [from, to] = [time - rise / 2, time + rise / 2]
    period.corners.push({ time: from < 0 ? from + 1 : from, n, re: re / rise, im: im / rise, isSlope: true })
    period.corners.push({ time: to > 1 ? to - 1 : to, n, re: -re / rise, im: -im / rise, isSlope: true })
    if (from >= 0 && to <= 1) continue
    const share = (from < 0 ? -from : 1 - to) / rise
    waves.re[n] += share * re
    waves.im[n] += share * im
    period.slopes.re[n] += re / rise
    period.slopes.im[n] += im / rise
  }
  period.corners.sort((a, b) => a.time - b.time)
  return period
}

/** What the switches pass. @param {Fields} fields */
function fedPeriod({ timing, table, count }) {
  const { weightReal, weightImag, leakReal = [], leakImag = [] } = table
  /** @type {(edge: Edge) => Edge} */
  const weighted = ({ time, rise, n, re, im }) => ({ time, rise, n, re: re * weightReal[n] - im * weightImag[n], im: re * weightImag[n] + im * weightReal[n] })
  const [{ initial, later }, waves] = [timing.edges(), zeros(count)]
  const leaks = Array.from(leakReal, (re, n) => ({ time: 0, rise: 0, n, re, im: leakImag[n] }))
  for (const { n, re, im } of [...initial, ...leaks].map(weighted)) {
    waves.re[n] += re
    waves.im[n] += im
  }
  return withRamps(waves, later.map(weighted))
}

/** What goes into the antennas. @param {Fields} fields */
function portPeriod(fields) {
  if (!fields.ports) return fedPeriod(fields)
  const { initial, jumps } = fields.ports.period
  const edges = jumps.flatMap(({ time, rise, jump }) => Array.from(jump.re, (re, n) => ({ time, rise, n, re, im: jump.im[n] })))
  return withRamps({ re: initial.re.slice(), im: initial.im.slice() }, edges)
}

/** @param {Fields} fields @param {number} order */
export function harmonicPower(fields, order) {
  const [waves, overlap] = [fields.waves(order), overlapOf(fields.table)]
  if (overlap.isIdentity) return dot(waves, waves)
  const { re, im } = waves
  let power = 0
  // The matrix is Hermitian, so one half of it will do.
  for (let n = 0; n < re.length; n++) {
    let x = 0, y = 0, at = n * re.length
    for (let m = 0; m < n; m++, at++) {
      x += re[m] * overlap.re[at] + im[m] * overlap.im[at]
      y += re[m] * overlap.im[at] - im[m] * overlap.re[at]
    }
    power += 2 * (x * re[n] - y * im[n]) + overlap.re[at] * (re[n] * re[n] + im[n] * im[n])
  }
  return Math.max(0, power)
}

/** Between corners the waves are straight lines, so their power is a parabola. @param {Fields} fields */
export function totalPower(fields) {
  const [{ waves, slopes, corners }, overlap] = [portPeriod(fields), overlapOf(fields.table)]
  const [ofWaves, ofSlopes] = [product(overlap, waves), product(overlap, slopes)]
  const hasRamps = corners.some(({ isSlope }) => isSlope)
  let total = 0, now = 0
  for (const { time, n, re, im, isSlope } of [...corners, { time: 1, n: 0, re: 0, im: 0, isSlope: false }]) {
    const length = time - now
    now = time
    if (length) total += length * dot(waves, ofWaves)
    if (length && hasRamps) {
      total += length ** 2 * dot(waves, ofSlopes) + (length ** 3 / 3) * dot(slopes, ofSlopes)
      addScaled(waves, length, 0, slopes)
      addScaled(ofWaves, length, 0, ofSlopes)
    }
    const changed = isSlope ? slopes : waves
    changed.re[n] += re
    changed.im[n] += im
    addScaled(isSlope ? ofSlopes : ofWaves, re, im, overlap, n * fields.count)
  }
  return total > 1e-13 ? total : 0
}

/** The mean power that each element's switch passes. @param {Fields} fields */
export function passedPowers(fields) {
  const { waves, slopes, corners } = fedPeriod(fields)
  const [powers, reached] = [new Float64Array(fields.count), new Float64Array(fields.count)]
  /** @type {(n: number, time: number) => void} */
  const advance = (n, time) => {
    const [length, x, y, dx, dy] = [time - reached[n], waves.re[n], waves.im[n], slopes.re[n], slopes.im[n]]
    powers[n] += length * (x * x + y * y) + length ** 2 * (x * dx + y * dy) + (length ** 3 / 3) * (dx * dx + dy * dy)
    waves.re[n] += length * dx
    waves.im[n] += length * dy
    reached[n] = time
  }
  for (const { time, n, re, im, isSlope } of corners) {
    advance(n, time)
    const changed = isSlope ? slopes : waves
    changed.re[n] += re
    changed.im[n] += im
  }
  for (let n = 0; n < fields.count; n++) advance(n, 1)
  return powers
}
