// Coupled antennas behind switches that reflect: the waves into their ports, edge by edge.
// It mirrors `kernels/ports.py` and `PortWaves`, and a test holds it to them.

import { addScaled } from "./sums.js"
import { TURN, clamp, isSame, sinc, zeros } from "./table.js"
/** @import { Vector } from "./table.js" */
/** @import { Timing } from "./timing.js" */
/** @typedef {{time: number, rise: number, jump: Vector}} Jump */

// A switch that passes less than this is open.
const OPEN = 1e-7

export class Ports {
  /** @type {{key: number[], initial: Vector, jumps: Jump[]} | null} */
  #swept = null

  /** @param {Timing} timing */
  constructor(timing) {
    this.timing = timing
    this.count = timing.rowsOf.length
  }

  /** It is worked out again only when the timing has changed. */
  get period() {
    const { start, duration, real, imag } = this.timing
    const key = [...start, ...duration, ...real, ...imag]
    if (!this.#swept || !isSame(this.#swept.key, key)) this.#swept = { key, ...this.#sweep() }
    return this.#swept
  }

  #sweep() {
    const { timing, count } = this
    const { weightReal, weightImag, leakReal, leakImag, reflection = [0, 0], scatteringReal = [], scatteringImag = [] } = timing.table
    const transfer = { re: Float64Array.from(scatteringReal), im: Float64Array.from(scatteringImag) }
    const [levels, first, feeds, back, column] = [0, 1, 2, 3, 4].map(() => zeros(count))
    const isOpen = new Uint8Array(count)

    // A switch that opens or closes changes the transfer matrix by one of rank one.
    /** @type {(n: number, x: number, y: number) => void} */
    const change = (n, x, y) => {
      levels.re[n] += x
      levels.im[n] += y
      const opens = Number(Math.abs(levels.re[n]) + Math.abs(levels.im[n]) < OPEN) - isOpen[n]
      const [c, d] = reflection.map((part) => opens * part)
      isOpen[n] += opens
      if (opens) {
        column.re.set(transfer.re.subarray(n * count, (n + 1) * count))
        column.im.set(transfer.im.subarray(n * count, (n + 1) * count))
        const [p, q] = [1 - c * column.re[n] + d * column.im[n], -c * column.im[n] - d * column.re[n]]
        const [a, b] = [(c * p + d * q) / (p * p + q * q), (d * p - c * q) / (p * p + q * q)]
        for (let at = 0; at < count * count; at += count) {
          const e = transfer.re[at + n], f = transfer.im[at + n]
          addScaled(transfer, a * e - b * f, a * f + b * e, column, 0, at, count)
        }
      }
      const [u, v] = [levels.re[n] + (leakReal?.[n] ?? 0), levels.im[n] + (leakImag?.[n] ?? 0)]
      const [fedReal, fedImag] = [u * weightReal[n] - v * weightImag[n], u * weightImag[n] + v * weightReal[n]]
      const a = fedReal - feeds.re[n] + c * back.re[n] - d * back.im[n]
      const b = fedImag - feeds.im[n] + c * back.im[n] + d * back.re[n]
      feeds.re[n] = fedReal
      feeds.im[n] = fedImag
      addScaled(back, a, b, transfer, n * count)
    }
    const now = () => {
      const [c, d] = reflection
      const re = feeds.re.map((fed, n) => fed + isOpen[n] * (c * back.re[n] - d * back.im[n]))
      return { re, im: feeds.im.map((fed, n) => fed + isOpen[n] * (c * back.im[n] + d * back.re[n])) }
    }

    const edges = timing.edges()
    for (const { n, re, im } of edges.initial) {
      first.re[n] += re
      first.im[n] += im
    }
    for (let n = 0; n < count; n++) change(n, first.re[n], first.im[n])
    const initial = now()
    let before = initial
    const jumps = []
    for (const { time, rise, n, re, im } of edges.later.sort((a, b) => a.time - b.time)) {
      change(n, re, im)
      const after = now()
      const jump = { re: after.re.map((part, n) => part - before.re[n]), im: after.im.map((part, n) => part - before.im[n]) }
      jumps.push({ time, rise, jump })
      before = after
    }
    return { initial, jumps }
  }

  /**
   * The first waves if they count, and each jump times its share.
   * @param {boolean} hasInitial @param {(jump: Jump) => [real: number, imag: number]} share
   */
  #summed(hasInitial, share) {
    const [{ initial, jumps }, sum] = [this.period, zeros(this.count)]
    if (hasInitial) addScaled(sum, 1, 0, initial)
    for (const each of jumps) addScaled(sum, ...share(each), each.jump)
    return sum
  }

  /** @param {number} order */
  waves(order) {
    if (order === 0) return this.#summed(true, ({ time }) => [1 - time, 0])
    return this.#summed(false, ({ time, rise }) => {
      const [size, phase] = [sinc(order * rise) / (TURN * order), TURN * order * time]
      return [-size * Math.sin(phase), -size * Math.cos(phase)]
    })
  }

  /** @param {number} instant */
  wavesAt(instant) {
    return this.#summed(true, ({ time, rise }) => {
      const since = ((instant - time + 1.5) % 1) - 0.5
      const ramp = rise ? clamp(0.5 + since / rise, 0, 1) - Number(since >= 0) : 0
      return [Number(instant >= time) + ramp, 0]
    })
  }
}
