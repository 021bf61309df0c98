// The lobes of a planar array's pattern, over all that is in front. It mirrors `geometry/disc/lobes.py`.

import { DEGREE, TURN } from "./table.js"
/** @import { Plane } from "./plane.js" */
/** @import { Lobe, Region, Vector } from "./table.js" */

const MOST_CLIMBS = 24
const HALVINGS = 9
const PLANES = 12
const AROUND = [[-1, -1], [0, -1], [1, -1], [-1, 0], [1, 0], [-1, 1], [0, 1], [1, 1]]

/** @type {(place: {u: number, v: number}) => number[]} */
const unitVector = ({ u, v }) => [u, v, Math.sqrt(Math.max(0, 1 - u * u - v * v))]
/** @type {(a: Lobe, b: Lobe) => number} */
const highestFirst = (a, b) => b.power - a.power

export class DiscLobes {
  /** @param {Plane} plane @param {string | number} name @param {Vector} excitations */
  constructor(plane, name, excitations) {
    this.plane = plane
    this.excitations = excitations
    const { sines, size } = plane
    this.step = sines[1] - sines[0]
    const power = (this.power = plane.power(name, excitations))
    let least = Infinity, most = 0
    for (let j = 0, at = 0; j < size; j++) {
      for (let i = 0; i < size; i++, at++) {
        if (sines[i] * sines[i] + sines[j] * sines[j] > 1) power[at] = -1
        else {
          least = Math.min(least, power[at])
          most = Math.max(most, power[at])
        }
      }
    }
    this.isFlat = most - least <= 1e-10 * most
    /** @type {Lobe[]} The grid's tops, the highest first. */
    this.tops = []
    for (let at = 0; at < power.length && !this.isFlat; at++) {
      if (power[at] <= 1e-24 * most || power[at - 1] > power[at] || power[at + 1] > power[at]) continue
      if (AROUND.every(([i, j]) => power[at + j * size + i] <= power[at])) this.tops.push(this.#point(at))
    }
    this.tops.sort(highestFirst)
    const best = this.above(0.85 * most)
    const highest = Math.max(...best.map((lobe) => lobe.power))
    /** @type {(lobe: Lobe) => number} */
    const offBroadside = ({ u, v }) => Math.hypot(u - 1e-2, v - 1e-3)
    const equals = best.filter((lobe) => lobe.power >= highest * (1 - 1e-5))
    /** @type {Lobe} Of equals, the one nearest broadside. */
    this.peak = equals.sort((a, b) => offBroadside(a) - offBroadside(b))[0] ?? { u: 0, v: 0, power: most }
  }

  /** @param {number} at @returns {Lobe} */
  #point(at) {
    const { sines, size } = this.plane
    return { u: sines[at % size], v: sines[Math.floor(at / size)], power: this.power[at] }
  }

  /** @param {Lobe} lobe */
  #cell({ u, v }) {
    const [column, row] = [u, v].map((sine) => Math.round((sine - this.plane.sines[0]) / this.step))
    return row * this.plane.size + column
  }

  /** Uphill, and along the horizon if that is in the way. @param {Lobe} start @returns {Lobe} */
  #climbed(start) {
    let top = start
    for (let step = this.step / 2, halvings = 0, moves = 0; halvings < HALVINGS && moves < 60; moves++) {
      const before = top
      for (const [du, dv] of [[-step, 0], [step, 0], [0, -step], [0, step]]) {
        const outside = Math.max(1, Math.hypot(top.u + du, top.v + dv))
        const [u, v] = [(top.u + du) / outside, (top.v + dv) / outside]
        const power = this.plane.powerAt(this.excitations, u, v)
        if (power > top.power * (1 + 1e-9)) top = { u, v, power }
      }
      if (top !== before) continue
      step /= 2
      halvings += 1
    }
    return top
  }

  /** The highest lobes, as far as they reach about this power. @param {number} power */
  above(power) {
    return this.tops.slice(0, MOST_CLIMBS).filter((top) => top.power >= 0.8 * power).map((top) => this.#climbed(top))
  }

  /** The beam that a goal's region holds. @param {Region} region @returns {Lobe[]} */
  beamIn(region) {
    const axis = unitVector(region)
    /** @type {(top: Lobe) => boolean} */
    const isInside = (top) => unitVector(top).reduce((dot, part, i) => dot + part * axis[i], 0) >= Math.cos(region.radius * DEGREE + this.step)
    const middle = { u: region.u, v: region.v, power: this.plane.powerAt(this.excitations, region.u, region.v) }
    const top = this.tops.find(isInside)
    return [top ? this.#climbed(top) : middle, ...(region.isWhole ? [middle] : [])]
  }

  /** The grid's points that are joined to these lobes above half their power. @param {Lobe[]} lobes */
  #cover(lobes) {
    const { size } = this.plane
    /** @type {Set<number>} */
    const covered = new Set()
    for (const lobe of lobes) {
      const joined = new Set([[0, 0], ...AROUND].map(([i, j]) => this.#cell(lobe) + j * size + i))
      for (const at of joined) {
        covered.add(at)
        for (const [i, j] of AROUND) if (this.power[at + j * size + i] >= lobe.power / 2) joined.add(at + j * size + i)
      }
    }
    return covered
  }

  /** The lobes on the horizon, which may rise from a minimum nearer than the grid's step. @param {number} least */
  #onHorizon(least) {
    const count = Math.ceil(TURN / this.step)
    const rim = Array.from({ length: count }, (_, i) => {
      const [u, v] = [Math.cos((TURN * i) / count), Math.sin((TURN * i) / count)]
      return { u, v, power: this.plane.powerAt(this.excitations, u, v) }
    })
    /** @type {(lobe: Lobe) => boolean} */
    const risesThere = ({ u, v, power }) => power > this.plane.powerAt(this.excitations, 0.9999 * u, 0.9999 * v)
    return rim.filter((lobe, i) => lobe.power > 0.8 * least && lobe.power >= rim[(i + count - 1) % count].power && lobe.power > rim[(i + 1) % count].power && risesThere(lobe))
  }

  /** The highest lobe that is no part of these beams. @param {Lobe[][]} beams @returns {Lobe | null} */
  highestBeyond(beams) {
    const covered = this.#cover(beams.flat())
    /** @type {Lobe | null} */
    let best = null
    /** @type {(starts: Lobe[]) => void} */
    const climbFrom = (starts) => {
      for (const start of starts.filter((each) => !covered.has(this.#cell(each))).slice(0, MOST_CLIMBS)) {
        if (best && start.power < 0.6 * best.power) return
        const top = this.#climbed(start)
        if (!covered.has(this.#cell(top)) && top.power > (best?.power ?? 0)) best = top
      }
    }
    climbFrom(this.tops)
    climbFrom(this.#onHorizon(/** @type {Lobe | null} */ (best)?.power ?? 0).sort(highestFirst))
    return best
  }

  /** How many radians from the peak, along a tangent, the pattern falls to a half. @param {number[]} tangent */
  #reach(tangent) {
    const top = unitVector(this.peak)
    /** @type {(angle: number) => boolean} */
    const isHigh = (angle) => {
      const [u, v] = [0, 1].map((axis) => Math.cos(angle) * top[axis] + Math.sin(angle) * tangent[axis])
      return this.plane.powerAt(this.excitations, u, v) >= this.peak.power / 2
    }
    let inside = 0, step = this.step
    for (; isHigh(inside + step); inside += step) if (inside > Math.PI) return Infinity
    for (let pass = 0; pass < HALVINGS; pass++) {
      step /= 2
      if (isHigh(inside + step)) inside += step
    }
    return inside + step / 2
  }

  /** The peak's half-power width in degrees, in its plane with the x axis (0) or the y axis (1). @param {number} axis */
  widthAlong(axis) {
    const top = unitVector(this.peak)
    const tangent = [0, 1].map((each) => (Number(each === axis) - top[axis] * top[each]) / (Math.sqrt(1 - top[axis] ** 2) || 1))
    const width = this.#reach(tangent) + this.#reach(tangent.map((part) => -part))
    return width < Infinity ? width / DEGREE : null
  }

  /** The peak's half-power width in degrees, in the plane where it is widest. */
  width() {
    const [phi, cosTheta] = [Math.atan2(this.peak.v, this.peak.u), unitVector(this.peak)[2]]
    /** @type {(turn: number) => number} */
    const across = (turn) => {
      const [out, round] = [Math.cos(turn) * cosTheta, Math.sin(turn)]
      const [u, v] = [out * Math.cos(phi) - round * Math.sin(phi), out * Math.sin(phi) + round * Math.cos(phi)]
      return this.#reach([u, v]) + this.#reach([-u, -v])
    }
    let [widest, at] = [0, 0]
    /** @type {(turns: number[]) => void} */
    const tryAll = (turns) => {
      for (const turn of turns) {
        const width = across(turn)
        if (width > widest) [widest, at] = [width, turn]
      }
    }
    tryAll(Array.from({ length: PLANES }, (_, i) => (Math.PI * i) / PLANES))
    for (const away of [2, 4, 8].map((part) => Math.PI / PLANES / part)) tryAll([at - away, at + away])
    // In some plane it may never fall to a half.
    return widest < Infinity ? widest / DEGREE : Math.max(this.widthAlong(0) ?? 0, this.widthAlong(1) ?? 0) || null
  }
}
