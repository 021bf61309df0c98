// One radio behind the switches, and the direction of a tone by maximum likelihood.
// It is `find_directions` for a known carrier and start, and a test holds its errors to the engine's bound.

import { Noise } from "./noise.js"
import { Sums, addScaled, dot, inner, powerOf } from "./sums.js"
import { DEGREE, TURN, clamp, sinc, zeros } from "./table.js"
/** @import { Fields } from "./fields.js" */
/** @import { Vector } from "./table.js" */

/**
 * A line's `angle` is from broadside. A plane's is φ, at a θ that is known.
 * @typedef {{angle: number, interval: number, rivals: number[]}} Bearing
 * @typedef {{theta: number | null, angles: Float64Array, terms: Vector[], sizes: Float64Array}} Scan
 */

export const SAMPLES = 4096
const EVEN_CELLS = 128
// A direction that fits within this many noise powers of the best is its rival.
const TIE = 7
// How often noise alone may give a bearing.
const FALSE_ALARMS = 1e-4
const [DEVIATIONS_95, STEP_DEG, MOST_TOPS, GOLDEN] = [1.96, 1e-3, 12, (Math.sqrt(5) - 1) / 2]

/** @type {(vector: Vector) => number} */
const energy = (vector) => inner(vector, vector)[0]

/** The noise's power in one line of the spectrum. @param {number} snrDb */
export function lineNoise(snrDb) {
  return 10 ** (-snrDb / 10) / SAMPLES
}

/** Where a function with one top between two ends has it. @param {(x: number) => number} height @param {number} low @param {number} high */
function topOf(height, low, high) {
  while (high - low > STEP_DEG / 10) {
    const [left, right] = [high - GOLDEN * (high - low), low + GOLDEN * (high - low)]
    if (height(left) < height(right)) low = left
    else high = right
  }
  return (low + high) / 2
}

/** The period is cut into cells, in each of which the switches stand still. A signal is its sum in each, scaled so that noise stays white. */
export class Finder {
  /** @type {Scan | null} */
  #scan = null

  /** @param {Fields} fields */
  constructor(fields) {
    const even = Array.from({ length: EVEN_CELLS + 1 }, (_, i) => i / EVEN_CELLS)
    const bounds = [...even, ...fields.timing.edges().later.map(({ time }) => time)].sort((a, b) => a - b)
    const cells = bounds.slice(1).map((end, i) => ({ time: (bounds[i] + end) / 2, width: end - bounds[i] }))
    this.fields = fields
    this.cells = cells.filter(({ width }) => width > 1e-8).map((cell) => ({ ...cell, state: fields.switched(cell.time) }))
  }

  /** What the switches make of a tone from a direction. @param {number} angle @param {number} phi */
  passed(angle, phi) {
    const [terms, signal] = [this.fields.steering(angle, phi), zeros(this.cells.length)]
    this.cells.forEach(({ state, width }, i) => {
      const [re, im] = dot(state, terms)
      signal.re[i] = Math.sqrt(width) * re
      signal.im[i] = Math.sqrt(width) * im
    })
    return signal
  }

  /** Each direction has noise of its own. @param {number} angle @param {number} phi @param {number} snrDb */
  heard(angle, phi, snrDb) {
    const signal = new Noise(angle + 1000 * phi).white(this.cells.length, lineNoise(snrDb))
    addScaled(signal, 1, 0, this.passed(angle, phi))
    return signal
  }

  /** The power in one line of a signal's spectrum. @param {Vector} signal @param {number} order */
  line(signal, order) {
    const turns = zeros(this.cells.length)
    this.cells.forEach(({ time, width }, i) => {
      const size = Math.sqrt(width) * sinc(order * width)
      turns.re[i] = size * Math.cos(TURN * order * time)
      turns.im[i] = size * Math.sin(TURN * order * time)
    })
    return Math.hypot(...inner(turns, signal)) ** 2
  }

  /** How a signal changes with each degree along a step, less what a change of amplitude would match. @param {number[]} direction @param {number[]} step */
  #slope([angle, phi], [up, round]) {
    const [here, slope] = [this.passed(angle, phi), zeros(this.cells.length)]
    for (const side of [-1, 1]) addScaled(slope, side / (2 * STEP_DEG), 0, this.passed(clamp(angle + side * up, -90, 90), phi + side * round))
    const [re, im] = inner(here, slope).map((part) => part / (energy(here) || 1))
    addScaled(slope, -re, -im, here)
    // Rounding leaves something even where every element switches alike.
    return energy(slope) > 1e-12 * energy(here) ? slope : zeros(this.cells.length)
  }

  /** The Cramér-Rao bound on the angle to the true direction, in degrees. @param {number} angle @param {number} phi @param {number} snrDb */
  bound(angle, phi, snrDb, isThetaKnown = false) {
    const outward = this.#slope([angle, phi], [STEP_DEG, 0])
    let variance = 1 / energy(outward)
    if (this.fields.plane) {
      const sideways = angle ? this.#slope([angle, phi], [0, STEP_DEG / Math.sin(angle * DEGREE)]) : this.#slope([0, phi + 90], [STEP_DEG, 0])
      const [a, b, c] = [energy(outward), energy(sideways), inner(outward, sideways)[0]]
      const determinant = a * b - c * c
      if (isThetaKnown) variance = 1 / b
      else variance = determinant > 1e-9 * a * b ? (a + b) / determinant : Infinity
    }
    return Math.sqrt((variance * lineNoise(snrDb)) / 2)
  }

  /** Each element's term in every direction that is tried, and the energy of a tone from there. @param {number | null} theta */
  #scanAt(theta) {
    if (this.#scan && this.#scan.theta === theta) return this.#scan
    const { fields } = this
    const angles = theta === null ? fields.cut.angles : fields.cut.angles.slice(0, -1).map((angle) => 2 * (angle + 90))
    const [terms, sizes, sums] = [Array.from({ length: fields.count }, () => zeros(angles.length)), new Float64Array(angles.length), new Sums(fields.count, angles.length)]
    angles.forEach((angle, i) => {
      const { re, im } = theta === null ? fields.steering(angle, 0) : fields.steering(theta, angle)
      for (let n = 0; n < terms.length; n++) {
        terms[n].re[i] = re[n]
        terms[n].im[i] = im[n]
      }
    })
    for (const { state, width } of this.cells) {
      const field = sums.of("cell", state, (sum, n, a, b) => addScaled(sum, a, b, terms[n]))
      for (let i = 0; i < sizes.length; i++) sizes[i] += width * (field.re[i] ** 2 + field.im[i] ** 2)
    }
    return (this.#scan = { theta, angles, terms, sizes })
  }

  /** How much of a signal's energy a tone from each direction explains. @param {Vector} signal @param {number | null} theta */
  fits(signal, theta) {
    const [{ angles, terms, sizes }, atElements] = [this.#scanAt(theta), zeros(this.fields.count)]
    this.cells.forEach(({ state, width }, i) => addScaled(atElements, Math.sqrt(width) * signal.re[i], -Math.sqrt(width) * signal.im[i], state))
    const [beams, least] = [zeros(angles.length), 1e-12 * Math.max(...sizes) + 1e-300]
    terms.forEach((term, n) => addScaled(beams, atElements.re[n], atElements.im[n], term))
    return { angles, explained: powerOf(beams).map((power, i) => power / Math.max(sizes[i], least)) }
  }

  /** Null if no source stands out of the noise. @param {Vector} signal @param {number | null} theta @param {number} snrDb @returns {Bearing | null} */
  bearing(signal, theta, snrDb, fits = this.fits(signal, theta)) {
    const [{ angles, explained }, noise] = [fits, lineNoise(snrDb)]
    const [count, step, most] = [angles.length, angles[1] - angles[0], Math.max(...explained)]
    if (most < noise * Math.log(count / FALSE_ALARMS)) return null
    /** @type {(angle: number) => [angle: number, phi: number]} */
    const direction = (angle) => (theta === null ? [clamp(angle, -90, 90), 0] : [theta, (angle + 360) % 360])
    /** @param {number} angle */
    const fit = (angle) => {
      const tone = this.passed(...direction(angle))
      return Math.hypot(...inner(tone, signal)) ** 2 / (energy(tone) || 1)
    }
    /** @type {(i: number) => number} */
    const at = (i) => explained[theta === null ? i : (i + count) % count] ?? 0
    const near = [...angles.keys()].filter((i) => at(i) >= Math.max(at(i - 1), at(i + 1), 0.9 * most - TIE * noise))
    const tops = near.sort((a, b) => at(b) - at(a)).slice(0, MOST_TOPS).map((i) => topOf(fit, angles[i] - step, angles[i] + step))
    const [best, ...others] = tops.map((angle) => ({ angle: direction(angle)[theta === null ? 0 : 1], height: fit(angle) })).sort((a, b) => b.height - a.height)
    const arc = DEVIATIONS_95 * this.bound(...direction(best.angle), snrDb, true)
    let interval = theta === null ? arc : arc / Math.sin(theta * DEGREE)
    // Where two tops run together, the fit falls more slowly than the bound says.
    const edge = best.height - 0.4 * DEVIATIONS_95 ** 2 * noise
    /** @type {(side: number) => boolean} */
    const reaches = (side) => (theta !== null || Math.abs(best.angle + side * interval) < 90) && fit(best.angle + side * interval) > edge
    while (interval < 180 && [-1, 1].some(reaches)) interval *= 1.1
    const rivals = others.filter(({ angle, height }) => height > best.height - TIE * noise && Math.abs(angle - best.angle) > Math.max(2 * step, Math.min(interval, 10)))
    return { angle: best.angle, interval, rivals: rivals.map(({ angle }) => angle) }
  }
}
