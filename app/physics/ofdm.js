// OFDM through the switches, as three kinds of listener receive it. It mirrors `analysis/ofdm.py`, and a test holds it to that.

import { Fields } from "./fields.js"
import { Noise } from "./noise.js"
import { addScaled, dot } from "./sums.js"
import { DEGREE, angleOf, clamp, decibels, zeros } from "./table.js"
/** @import { Vector } from "./table.js" */
/** @typedef {{subcarriers: number, constellation: string, link_snr_db: number, permute: boolean}} Link */
/** @typedef {{ser: number, points: {re: number, im: number, isWrong: boolean}[]}} Listener */

/** A direction decodes if its symbol error rate is under this. */
export const DECODES_BELOW = 0.01
/** @type {Record<string, number>} How many levels I and Q each take. */
const LEVELS = { qpsk: 2, "16qam": 4 }
const [SYMBOLS_SENT, POINTS_SHOWN, PERMUTATIONS] = [4096, 256, 64]

/** Matrices go row by row. The first is square. @param {Vector} left @param {Vector} right @param {number} size */
function product(left, right, size) {
  const [result, columns] = [zeros(right.re.length), right.re.length / size]
  for (let i = 0, at = 0; i < size; i++) {
    for (let k = 0; k < size; k++, at++) if (left.re[at] || left.im[at]) addScaled(result, left.re[at], left.im[at], right, k * columns, i * columns, columns)
  }
  return result
}

/** @param {number} size @param {(row: number, column: number) => number[]} entry */
function square(size, entry) {
  const matrix = zeros(size * size)
  for (let at = 0; at < size * size; at++) [matrix.re[at], matrix.im[at]] = entry(Math.floor(at / size), at % size)
  return matrix
}

/** @type {(size: number, entry: (i: number) => number[]) => Vector} */
const diagonal = (size, entry) => square(size, (i, k) => (i === k ? entry(i) : [0, 0]))

/** @type {(matrix: Vector, size: number) => Vector} */
const adjoint = ({ re, im }, size) => square(size, (i, k) => [re[k * size + i], -im[k * size + i]])

/** @type {(re: number, im: number) => number[]} */
const reciprocal = (re, im) => [re, -im].map((part) => part / (re * re + im * im + 1e-300))

/** Gauss-Jordan, which needs no pivots for a matrix that is positive definite. It leaves the answer in `right`. @param {Vector} matrix @param {Vector} right @param {number} size */
function solve(matrix, right, size) {
  for (let k = 0; k < size; k++) {
    const pivot = matrix.re[k * size + k]
    for (const part of [matrix.re, matrix.im, right.re, right.im]) for (let at = k * size; at < (k + 1) * size; at++) part[at] /= pivot
    for (let i = 0; i < size; i++) {
      const [re, im] = [-matrix.re[i * size + k], -matrix.im[i * size + k]]
      if (i !== k) for (const rows of [matrix, right]) addScaled(rows, re, im, rows, k * size, i * size, size)
    }
  }
}

/** The least mean squared error for what it knows, scaled so that symbols keep their size. @param {Vector[]} channels @param {Vector} mean @param {number} noise @param {number} size */
function informedEqualiser(channels, mean, noise, size) {
  const [heard, solved] = [diagonal(size, () => [noise, 0]), { re: mean.re.slice(), im: mean.im.slice() }]
  for (const channel of channels) addScaled(heard, 1 / channels.length, 0, product(channel, adjoint(channel, size), size))
  solve(heard, solved, size)
  const equaliser = adjoint(solved, size)
  const gains = product(equaliser, mean, size)
  const scaling = diagonal(size, (i) => reciprocal(gains.re[i * size + i], gains.im[i * size + i]))
  return product(scaling, equaliser, size)
}

/** The direction that the design was scrambled for, or else the carrier's peak, as θ and φ or as a line's angle. @param {Fields} fields @returns {[angle: number, phi: number]} */
export function userOf(fields) {
  const { u, v } = fields.table.user ?? fields.lobes(0).peak
  return fields.plane ? [angleOf(Math.hypot(u, v)), (Math.atan2(v, u) / DEGREE + 360) % 360] : [angleOf(u), 0]
}

/** The power of every harmonic that can land on another subcarrier, over the carrier's. @param {Fields} fields @param {number} angle */
export function interferenceDb(fields, angle, subcarriers = 16) {
  const terms = fields.steering(angle, 0)
  /** @type {(order: number) => number} */
  const power = (order) => Math.hypot(...dot(fields.excitations(order), terms)) ** 2
  let leaked = 0
  for (let order = 1; order < subcarriers; order++) leaked += power(order) + power(-order)
  return decibels(leaked / (power(0) + 1e-30))
}

/** What does not depend on where the listeners are. */
export class Transmission {
  /** @param {Fields} fields @param {Link} link */
  constructor(fields, { subcarriers: size, constellation, link_snr_db: snrDb, permute }) {
    const [random, levels] = [new Noise(0), LEVELS[constellation]]
    const timings = permute ? Array.from({ length: PERMUTATIONS }, () => new Fields(fields.timing.permuted(random.permutation(fields.count)), fields)) : [fields]
    const [user, count] = [fields.steering(...userOf(fields)), size * Math.ceil(SYMBOLS_SENT / size / timings.length)]
    this.fields = fields
    this.size = size
    this.levels = levels
    /** From a symbol to its nearest decision boundary. */
    this.gap = Math.sqrt(1.5 / (levels ** 2 - 1))
    this.noise = Math.max(fields.unswitchedField(user) ** 2, 1e-30) * 10 ** (-snrDb / 10)
    const [re, im] = dot(fields.excitations(0), user)
    this.userPhase = Math.atan2(im, re)
    const parts = () => new Float64Array(count).map(() => this.gap * (2 * random.whole(levels) - levels + 1))
    this.bursts = timings.map((timing) => ({
      harmonics: Array.from({ length: 2 * size - 1 }, (_, i) => timing.excitations(i + 1 - size)),
      sent: { re: parts(), im: parts() },
      hiss: random.white(count, this.noise),
    }))
  }

  /** @param {Vector} equaliser @param {Vector[]} received @returns {Listener} */
  #decided(equaliser, received) {
    /** @type {(part: number) => number} */
    const level = (part) => clamp(Math.floor((part / this.gap + this.levels) / 2), 0, this.levels - 1)
    const points = this.bursts.flatMap(({ sent }, burst) => {
      const { re, im } = product(equaliser, received[burst], this.size)
      return Array.from(re, (_, i) => ({ re: re[i], im: im[i], isWrong: level(re[i]) !== level(sent.re[i]) || level(im[i]) !== level(sent.im[i]) }))
    })
    // An odd stride, so that it takes from every subcarrier.
    const every = Math.floor(points.length / POINTS_SHOWN) | 1
    return { ser: points.filter(({ isWrong }) => isWrong).length / points.length, points: points.filter((_, i) => i % every === 0) }
  }

  /** The plain listener, the one who corrects the phase, and the one who knows the switching. @param {number} angle @param {number} phi */
  listeners(angle, phi) {
    const [{ size, bursts }, terms, mean] = [this, this.fields.steering(angle, phi), zeros(this.size ** 2)]
    const channels = bursts.map(({ harmonics }) => {
      const patterns = harmonics.map((excitations) => dot(excitations, terms))
      return square(size, (i, k) => patterns[i - k + size - 1])
    })
    const received = bursts.map(({ sent, hiss }, burst) => {
      const symbols = product(channels[burst], sent, size)
      addScaled(symbols, 1, 0, hiss)
      addScaled(mean, 1 / bursts.length, 0, channels[burst])
      return symbols
    })
    const carrier = Math.hypot(mean.re[0], mean.im[0])
    const gains = [reciprocal(carrier * Math.cos(this.userPhase), carrier * Math.sin(this.userPhase)), reciprocal(mean.re[0], mean.im[0])]
    const equalisers = gains.map((gain) => diagonal(size, () => gain))
    return [...equalisers, informedEqualiser(channels, mean, this.noise, size)].map((equaliser) => this.#decided(equaliser, received))
  }
}
