// The lobes of a linear array's pattern. It mirrors `geometry/cut/lobes.py`.

import { DEGREE, angleOf, clamp } from "./table.js"
/** @import { Cut } from "./cut.js" */
/** @import { Lobe, Region, Vector } from "./table.js" */

// The grid ranks the lobes, and only so many of the best are narrowed down.
const MOST_REFINED = 6
const HALVINGS = 9

export class CutLobes {
  /** @param {Cut} cut @param {string | number} name @param {Vector} excitations */
  constructor(cut, name, excitations) {
    this.cut = cut
    this.excitations = excitations
    const power = (this.power = cut.power(name, excitations))
    let least = Infinity, most = 0
    for (let i = 0; i < power.length; i++) {
      least = Math.min(least, power[i])
      most = Math.max(most, power[i])
    }
    this.isFlat = most - least <= 1e-10 * most
    /** @type {{index: number, height: number}[]} The grid's tops, the highest first. */
    this.tops = []
    for (let i = 0; i < power.length; i++) {
      const before = i ? power[i - 1] : 0, after = i + 1 < power.length ? power[i + 1] : 0
      if (power[i] >= before && power[i] > after && power[i] > 1e-24 * most) this.tops.push({ index: i, height: this.#estimate(i) })
    }
    this.tops.sort((a, b) => b.height - a.height)
    const best = this.isFlat ? [] : this.above(0.9 * (this.tops[0]?.height ?? 0))
    const highest = Math.max(...best.map((lobe) => lobe.power))
    const equals = best.filter((lobe) => lobe.power >= highest * (1 - 1e-4))
    /** @type {Lobe} Of equals, the one nearest broadside. */
    this.peak = equals.sort((a, b) => Math.abs(a.u - 1e-3) - Math.abs(b.u - 1e-3))[0] ?? { u: 0, v: 0, power: most }
  }

  /** A top's power, by a parabola through the field's size. @param {number} i */
  #estimate(i) {
    if (i === 0 || i === this.power.length - 1) return this.power[i]
    const a = Math.sqrt(this.power[i - 1]), b = Math.sqrt(this.power[i]), c = Math.sqrt(this.power[i + 1])
    return (b + (a - c) ** 2 / (8 * (2 * b - a - c) || 1)) ** 2
  }

  /** @param {number} index @returns {Lobe} */
  #refined(index) {
    const [{ angles }, { power }] = [this.cut, this]
    const [before, after] = [power[index - 1] ?? NaN, power[index + 1] ?? NaN]
    // At an end of the range, or on a slope, the grid's point is the top.
    const shift = before <= power[index] && after < power[index] ? (after - before) / (2 * (2 * power[index] - before - after)) : 0
    const angle = angles[index] + shift * (angles[1] - angles[0])
    const found = shift ? this.cut.powerAt(this.excitations, angle) : 0
    return found > power[index] ? { u: Math.sin(angle * DEGREE), v: 0, power: found } : { u: this.cut.sines[index], v: 0, power: power[index] }
  }

  /** @param {number} angle */
  #index(angle) {
    const last = this.power.length - 1
    return clamp(Math.round(((angle + 90) / 180) * last), 0, last)
  }

  /** The highest lobes, as far as they reach about this power. @param {number} power */
  above(power) {
    return this.tops.slice(0, 2 * MOST_REFINED).filter(({ height }) => height >= 0.95 * power).map(({ index }) => this.#refined(index))
  }

  /** The beam that a goal's region holds, as the points that it spans. @param {Region} region @returns {Lobe[]} */
  beamIn({ u, radius, isWhole }) {
    const ends = [-radius, radius].map((away) => this.#index(angleOf(u) + away))
    let best = ends[0]
    for (let i = ends[0]; i <= ends[1]; i++) if (this.power[i] > this.power[best]) best = i
    const edges = ends.map((i) => ({ u: this.cut.sines[i], v: 0, power: this.power[i] }))
    return [this.#refined(best), ...(isWhole ? edges : [])]
  }

  /** From a lobe: the last point at half its power or more, and the minimum beyond. @param {Lobe} lobe @param {number} step */
  #skirt(lobe, step) {
    let inside = this.#index(angleOf(lobe.u))
    while (this.power[inside + step] >= lobe.power / 2) inside += step
    let foot = inside
    while (this.power[foot + step] < this.power[foot]) foot += step
    return { inside, foot }
  }

  /** The highest lobe that is no part of these beams. @param {Lobe[][]} beams @returns {Lobe | null} */
  highestBeyond(beams) {
    const feet = beams.map((beam) => beam.flatMap((lobe) => [-1, 1].map((step) => this.#skirt(lobe, step).foot)))
    const outside = this.tops.filter(({ index }) => feet.every((ends) => index < Math.min(...ends) || index > Math.max(...ends)))
    const best = outside.slice(0, MOST_REFINED).filter(({ height }) => height > 0.8 * outside[0].height)
    return best.map(({ index }) => this.#refined(index)).sort((a, b) => b.power - a.power)[0] ?? null
  }

  widthAlong() {
    return this.width()
  }

  /** The peak's half-power width in degrees. A beam that runs off the range goes on as its own mirror image. */
  width() {
    const [left, right] = [-1, 1].map((step) => {
      const { inside } = this.#skirt(this.peak, step)
      let [high, low] = [this.cut.angles[inside], this.cut.angles[inside + step]]
      if (low === undefined) return null
      for (let pass = 0; pass < HALVINGS; pass++) {
        const middle = (high + low) / 2
        if (this.cut.powerAt(this.excitations, middle) >= this.peak.power / 2) high = middle
        else low = middle
      }
      return (high + low) / 2
    })
    if (left !== null) return right === null ? 2 * (90 - left) : right - left
    return right === null ? null : 2 * (90 + right)
  }
}
