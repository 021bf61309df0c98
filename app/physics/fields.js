// A design's patterns, for the editor's timing as it is now.
// It mirrors `pattern_db`, `instantaneous_db` and `phasors`, and a test holds it to them.

import { Cut } from "./cut.js"
import { CutLobes } from "./cut_lobes.js"
import { Deviations } from "./deviations.js"
import { DiscLobes } from "./disc_lobes.js"
import { Plane } from "./plane.js"
import { Ports } from "./ports.js"
import { addScaled, dot } from "./sums.js"
import { DEGREE, TURN, decibels, isSame, sinc, zeros } from "./table.js"
/** @import { Numbers, Vector } from "./table.js" */
/** @import { Timing } from "./timing.js" */

const NO_CARRIER = 1e-6
const MOST_RIVALS = 16

export class Fields {
  /** @type {Map<string | number, CutLobes | DiscLobes>} */
  #lobes = new Map()
  #painted = { key: "", reference: 0 }

  /** @param {Timing} timing The editor changes it in place. @param {Fields | null} [earlier] */
  constructor(timing, earlier) {
    const { table } = timing
    this.timing = timing
    this.table = table
    this.count = table.position.length
    /** @type {(real?: Numbers, imag?: Numbers) => Deviations | null} */
    const deviations = (real, imag) => (real && imag ? new Deviations(real, imag, table.ownPhis ?? 1, this.count) : null)
    const [own, cross] = [deviations(table.ownReal, table.ownImag), deviations(table.crossReal, table.crossImag)]
    /** @type {Cut} */
    this.cut = new Cut(table, own, cross && new Cut(table, cross, null), earlier?.cut)
    /** @type {Plane | null} */
    this.plane = table.x ? new Plane(table, own, cross && new Plane(table, cross, null), earlier?.plane) : null
    this.currents = table.currentsReal ? { re: Float64Array.from(table.currentsReal), im: Float64Array.from(table.currentsImag ?? []) } : null
    this.ports = table.reflection ? new Ports(timing) : null
  }

  /**
   * Each element's static weight times the sum of `value` over its pulses.
   * @param {(row: number) => number[]} value @param {boolean} hasLeakage It is steady, so it is in no sideband.
   */
  #weighted(value, hasLeakage) {
    const [{ element, real, imag }, sum] = [this.timing, zeros(this.count)]
    const { weightReal, weightImag, leak = 0, leakReal, leakImag = [] } = this.table
    /** @type {(n: number, x: number, y: number) => void} */
    const add = (n, x, y) => {
      sum.re[n] += x * weightReal[n] - y * weightImag[n]
      sum.im[n] += x * weightImag[n] + y * weightReal[n]
    }
    element.forEach((n, row) => {
      const [a, b] = value(row)
      add(n, (1 - leak) * (a * real[row] - b * imag[row]), (1 - leak) * (a * imag[row] + b * real[row]))
    })
    if (hasLeakage) leakReal?.forEach((x, n) => add(n, x, leakImag[n]))
    return sum
  }

  /** What the switches pass at a harmonic, before any of it comes back from the antennas. @param {number} order */
  feeds(order) {
    const { start, duration, rise } = this.timing
    return this.#weighted((row) => {
      // Exactly nothing, where rounding would leave a pattern of its own.
      if (order && Number.isInteger(order * duration[row])) return [0, 0]
      const size = duration[row] * sinc(order * duration[row]) * sinc(order * rise[row])
      const phase = -TURN * order * (start[row] + duration[row] / 2)
      return [size * Math.cos(phase), size * Math.sin(phase)]
    }, order === 0)
  }

  /** The waves into the antennas' ports. @param {number} order */
  waves(order) {
    return this.ports?.waves(order) ?? this.feeds(order)
  }

  /** Built-in dipoles also drive each other. @param {Vector} waves */
  #radiating(waves) {
    if (!this.currents) return waves
    const sum = zeros(this.count)
    for (let n = 0; n < this.count; n++) addScaled(sum, waves.re[n], waves.im[n], this.currents, n * this.count)
    return sum
  }

  /** What the antennas radiate at a harmonic. @param {number} order */
  excitations(order) {
    return this.#radiating(this.waves(order))
  }

  /** And at an instant. @param {number} time */
  switched(time) {
    return this.#radiating(this.ports?.wavesAt(time) ?? this.#weighted((row) => [this.timing.height(row, time), 0], true))
  }

  /** And for a wave into one port alone. @param {number} n */
  #driven(n, real = 1, imag = 0) {
    const waves = zeros(this.count)
    waves.re[n] = real
    waves.im[n] = imag
    return this.#radiating(waves)
  }

  /** A harmonic's. Those that are asked for once share a `name`, and so their memory. @param {number} order @param {string | number} name */
  lobes(order, name = order) {
    const [excitations, kept] = [this.excitations(order), this.#lobes.get(name)]
    if (kept && name === order && isSame(kept.excitations.re, excitations.re) && isSame(kept.excitations.im, excitations.im)) return kept
    const lobes = this.plane ? new DiscLobes(this.plane, name, excitations) : new CutLobes(this.cut, name, excitations)
    this.#lobes.set(name, lobes)
    return lobes
  }

  /** The order whose peak is 0 dB. Only painting a code can change it, by the rule of `analysis/reference.py`. */
  get reference() {
    const { table, timing } = this
    if (table.reference !== null && (!table.states || isSame(timing.state, table.state ?? []))) return table.reference
    if (this.#painted.key !== String(timing.state)) {
      const peak = (/** @type {number} */ order) => this.lobes(order).peak.power
      const lowest = Array.from({ length: 2 * timing.rowsOf[0].length }, (_, i) => (i % 2 ? -1 : 1) * (1 + Math.floor(i / 2)))
      const hasCarrier = peak(0) > NO_CARRIER * this.count ** 2
      const rivals = hasCarrier ? [0, ...(table.useful.includes(0) ? [] : table.useful)] : lowest.slice(0, MOST_RIVALS)
      this.#painted = { key: String(timing.state), reference: rivals.reduce((best, order) => (peak(order) > peak(best) * (1 + 1e-5) ? order : best)) }
    }
    return this.#painted.reference
  }

  /** The orders whose power is not lost. */
  get useful() {
    return this.table.useful.length ? this.table.useful : [this.reference]
  }

  /** The power that is 0 dB: the reference harmonic's peak. It is infinite if all is off. */
  peakPower() {
    const { excitations, peak } = this.lobes(this.reference)
    // With everything off, whatever the sums still hold is rounding.
    const isOn = excitations.re.some(Boolean) || excitations.im.some(Boolean)
    return isOn && peak.power > 0 ? peak.power : Infinity
  }

  /** @param {Float64Array} powers */
  #levels(powers) {
    const peak = this.peakPower()
    for (let i = 0; i < powers.length; i++) powers[i] = decibels(powers[i] / peak)
    return powers
  }

  /** A harmonic in the cut, in dB. @param {number} order */
  pattern(order) {
    return this.#levels(this.cut.power(order, this.excitations(order)))
  }

  /** The same over u and v. @param {number} order */
  map(order) {
    return this.#levels(this.plane?.power(order, this.excitations(order)) ?? new Float64Array())
  }

  /** @param {number} time */
  instantaneous(time) {
    return this.#levels(this.cut.power("now", this.switched(time)))
  }

  /** An element's embedded pattern, in dB against the strongest of them all. @param {number} n */
  embedded(n) {
    return this.cut.power("embedded", this.#driven(n)).map(decibels)
  }

  /** @param {number} order @param {number} angle */
  levelAt(order, angle) {
    return decibels(this.cut.powerAt(this.excitations(order), angle) / this.peakPower())
  }

  /** Each element's term, in the antennas' own polarisation. A line takes no φ. @param {number} angle @param {number} phi */
  steering(angle, phi) {
    const sine = Math.sin(angle * DEGREE)
    return this.plane?.terms(sine * Math.cos(phi * DEGREE), sine * Math.sin(phi * DEGREE)) ?? this.cut.terms(this.#ones, angle)
  }

  /** With every element always on and in phase there. @param {Vector} steering */
  unswitchedField(steering) {
    const { weightReal, weightImag } = this.table
    return Array.from(weightReal, (re, n) => Math.hypot(...dot(this.#driven(n, re, weightImag[n]), steering))).reduce((sum, size) => sum + size, 0)
  }

  get #ones() {
    return { ...zeros(this.count), re: new Float64Array(this.count).fill(1) }
  }

  /** Each element's field in one direction, as [real, imag], where the reference peak is 1. @param {number} order @param {number} angle */
  phasors(order, angle) {
    const [waves, scale] = [this.waves(order), this.peakPower() ** -0.5]
    const terms = this.cut.terms(waves, angle)
    return Array.from(waves.re, (_, n) => {
      const term = this.currents ? this.cut.fieldAt(this.#driven(n, waves.re[n], waves.im[n]), angle) : [terms.re[n], terms.im[n]]
      return term.map((part) => scale * part)
    })
  }

  /** The size of the field in one direction at each of these times, on the same scale. @param {number} angle @param {Numbers} times */
  envelope(angle, times) {
    const peak = this.peakPower()
    const polarisations = [this.cut, this.cut.cross].flatMap((cut) => cut?.terms(this.#ones, angle) ?? [])
    return Float64Array.from(times, (time) => {
      const state = this.switched(time)
      const power = polarisations.reduce((sum, terms) => sum + Math.hypot(...dot(state, terms)) ** 2, 0)
      return Math.sqrt(power / peak)
    })
  }
}
