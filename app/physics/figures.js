// A design's figures of merit, for one state of its timing. One that does not exist is null.
// It mirrors `analysis/metrics.py`, and a test holds it to that within 0.05 dB.

import { harmonicPower, passedPowers, totalPower } from "./power.js"
import { TURN, angleOf, decibels } from "./table.js"
/** @import { Fields } from "./fields.js" */
/** @import { Lobe } from "./table.js" */

// A lobe within 0.5 dB of the peak is a beam too, unless it is a grating lobe.
const TWIN_BEAM = 10 ** -0.05
const GRATING_LIKENESS = 0.9
// What rounding leaves of an exact cancellation.
const NOISE_FLOOR = 1e-24
const MOST_KEPT_ORDER = 3
const MOST_SEARCHED_ORDER = 200

/** @type {(values: Iterable<number>) => number} */
const sum = (values) => [...values].reduce((total, value) => total + value, 0)
/** @type {(vector: {re: ArrayLike<number>, im: ArrayLike<number>}) => number[]} */
const sizes = ({ re, im }) => Array.from(re, (part, n) => Math.hypot(part, im[n]))

/** @type {WeakMap<object, Record<string, any>>} */
const measured = new WeakMap()

/** Kept with the lobes, which outlast an edit that leaves their harmonic alone. @template T @param {object} lobes @param {string} name @param {() => T} compute @returns {T} */
function ofLobes(lobes, name, compute) {
  const known = measured.get(lobes) ?? {}
  measured.set(lobes, known)
  if (!(name in known)) known[name] = compute()
  return known[name]
}

export class Figures {
  /** @type {Map<string, any>} */
  #known = new Map()

  /** @param {Fields} fields */
  constructor(fields) {
    this.fields = fields
    this.table = fields.table
  }

  /** @template T @param {string} name @param {() => T} compute @returns {T} */
  #once(name, compute) {
    if (!this.#known.has(name)) this.#known.set(name, compute())
    return this.#known.get(name)
  }

  /** A harmonic's, unless it radiates nothing. @param {number} order */
  #lobes(order) {
    return this.#once(`lobes ${order}`, () => {
      const isKept = Math.abs(order) <= MOST_KEPT_ORDER || order === this.fields.reference
      const lobes = this.fields.lobes(order, isKept ? order : "any")
      const isFed = sum(sizes(lobes.excitations)) ** 2 > NOISE_FLOOR * this.#reference
      return isFed && lobes.peak.power > NOISE_FLOOR * this.#reference ? lobes : null
    })
  }

  get #reference() {
    return this.#once("reference", () => this.fields.peakPower())
  }

  get #total() {
    return this.#once("total", () => totalPower(this.fields))
  }

  get #passed() {
    return this.#once("passed", () => passedPowers(this.fields))
  }

  get #fed() {
    return sizes({ re: this.table.weightReal, im: this.table.weightImag }).map((size) => size * size)
  }

  get isOn() {
    return this.#reference < Infinity
  }

  /** A harmonic's peak, in dB. @param {number} order */
  level(order) {
    const lobes = this.#lobes(order)
    return lobes && decibels(lobes.peak.power / this.#reference)
  }

  /** Where it points, if it does. @param {number} order */
  peak(order) {
    const lobes = this.#lobes(order)
    return lobes && !lobes.isFlat ? lobes.peak : null
  }

  /** Its angle from broadside, which is negative towards -x. @param {number} order */
  peakAngle(order) {
    const peak = this.peak(order)
    return peak && angleOf(Math.hypot(peak.u, peak.v)) * (peak.u < -1e-4 ? -1 : 1)
  }

  /** @param {number} order @param {Lobe} lobe @param {Lobe} beam */
  #isGratingCopy(order, lobe, beam) {
    const [x, y, shares] = [this.table.x ?? this.table.position, this.table.y, sizes(this.fields.waves(order))]
    const phases = shares.map((_, n) => TURN * (x[n] * (lobe.u - beam.u) + (y?.[n] ?? 0) * (lobe.v - beam.v)))
    const [re, im] = [Math.cos, Math.sin].map((part) => sum(shares.map((share, n) => share * part(phases[n]))))
    return Math.hypot(re, im) >= GRATING_LIKENESS * sum(shares)
  }

  /** The highest lobe outside the beams. A goal says which those are, if the pattern peaks where it asks. @param {number} order */
  sidelobe(order) {
    const lobes = this.#lobes(order)
    if (!lobes || lobes.isFlat) return null
    return ofLobes(lobes, "sidelobe", () => {
      const least = TWIN_BEAM * lobes.peak.power
      const wanted = (this.table.regions[order] ?? []).map((region) => lobes.beamIn(region))
      if (wanted.some(([top]) => top.power >= least)) return lobes.highestBeyond(wanted)
      const beams = [lobes.peak]
      for (const twin of lobes.above(least).sort((a, b) => Math.hypot(a.u, a.v) - Math.hypot(b.u, b.v))) {
        if (twin.power >= least && !beams.some((beam) => this.#isGratingCopy(order, twin, beam))) beams.push(twin)
      }
      return lobes.highestBeyond(beams.map((beam) => [beam]))
    })
  }

  /** @param {number} order */
  sll(order) {
    const [sidelobe, peak] = [this.sidelobe(order), this.peak(order)]
    return sidelobe && peak && Math.min(0, decibels(sidelobe.power / peak.power))
  }

  /** The half-power width in degrees, where it is widest. @param {number} order */
  width(order) {
    const lobes = this.#lobes(order)
    return lobes && !lobes.isFlat ? ofLobes(lobes, "width", () => lobes.width()) : null
  }

  /** The same in its plane with the x axis. @param {number} order */
  widthAlongX(order) {
    return (this.peak(order) && this.#lobes(order)?.widthAlong(0)) ?? null
  }

  /** The higher peak of ±order, leaving out the main beam. @param {number} order */
  sideband(order) {
    const levels = [order, -order].filter((each) => each !== this.fields.reference).flatMap((each) => this.level(each) ?? [])
    return levels.length ? Math.max(...levels) : null
  }

  /** The highest of all harmonics that are not useful. @returns {{order: number, level: number} | null} */
  get worst() {
    return this.#once("worst", () => {
      const { timing, ports, cut } = this.fields
      const weights = this.#fed.map(Math.sqrt)
      const jumps = ports?.period.jumps.flatMap(({ jump }) => sizes(jump)) ?? timing.edges().later.map(({ n, re, im }) => weights[n] * Math.hypot(re, im))
      // The sizes of harmonic h's waves add up to no more than this over h, and no field exceeds that sum.
      const most = sum(jumps) / TURN
      /** @type {{order: number, level: number} | null} */
      let worst = null
      /** @type {(size: number) => boolean} */
      const mayBeat = (size) => decibels(size ** 2 / this.#reference) > (worst?.level ?? -200)
      for (let rank = 0; rank <= MOST_SEARCHED_ORDER && (rank === 0 || mayBeat(most / rank)); rank++) {
        for (const order of rank ? [rank, -rank] : [0]) {
          if (order === this.fields.reference || this.fields.useful.includes(order)) continue
          const level = cut.own || mayBeat(sum(sizes(this.fields.waves(order)))) ? this.level(order) : null
          if (level !== null && level > (worst?.level ?? -200) + 1e-3) worst = { order, level }
        }
      }
      return worst
    })
  }

  /** A harmonic's share of the radiated power, in percent. @param {number} order */
  share(order) {
    return this.#once(`share ${order}`, () => (this.#total ? Math.min(100, (100 * harmonicPower(this.fields, order)) / this.#total) : null))
  }

  /** The share outside the useful harmonics. */
  get loss() {
    return this.#total ? Math.max(0, 100 - sum(this.fields.useful.map((order) => this.share(order) ?? 0))) : null
  }

  /** The share of the fed power that passes the switches, in percent. */
  get feed() {
    return sum(this.#fed) ? (100 * sum(this.#passed)) / sum(this.#fed) : null
  }

  get switches() {
    const steady = sizes(this.fields.feeds(0))
    return this.#fed.filter((fed, n) => this.#passed[n] - steady[n] ** 2 > 1e-9 * fed && fed > 0).length
  }

  /** A harmonic's directivity and gain, in dBi. @param {number} order */
  gains(order) {
    const peak = this.#lobes(order)?.peak.power
    if (!peak || !this.#total) return { directivity: null, gain: null }
    const [{ excess, isRealised }, passed] = [this.table, (this.feed ?? 0) / 100]
    const gain = isRealised ? excess / (sum(this.#fed) * Math.max(passed, 1)) : (excess * Math.min(passed, 1)) / this.#total
    const directivity = isRealised ? Math.max(1 / this.#total, gain) : Math.max(excess, 1) / this.#total
    return { directivity: decibels(directivity * peak), gain: decibels(gain * peak) }
  }

  /** The signal over the jammers and the noise, in dB. */
  get sinr() {
    const [{ cut, plane }, { order, sources }] = [this.fields, this.table.reception]
    const excitations = this.fields.excitations(order)
    const [signal, ...jammers] = sources.map(({ u, v, power }) => power * (plane?.powerAt(excitations, u, v) ?? cut.powerAt(excitations, angleOf(u))))
    return this.isOn && signal > 1e-30 ? decibels(signal / (sum(jammers) + 1)) : null
  }
}
