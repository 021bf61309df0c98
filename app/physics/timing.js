// The pulses as the editor has them now, and how far each may be dragged.

import { DEGREE, clamp, wrap } from "./table.js"
/** @import { Numbers, Table } from "./table.js" */
/** @typedef {"body" | "start" | "end"} Part */
/** @typedef {{time: number, rise: number, n: number, re: number, im: number}} Edge A jump of element n. */

const LEAST_DRAWN_RISE = 1e-4

export class Timing {
  /** @param {Table} table */
  constructor(table) {
    /** @type {(values: Numbers | undefined, otherwise: number) => number[]} */
    const column = (values, otherwise) => Array.from(table.element, (_, row) => values?.[row] ?? otherwise)
    this.table = table
    this.element = column(table.element, 0)
    this.start = column(table.start, 0)
    this.duration = column(table.duration, 0)
    this.rise = column(table.rise, 0)
    this.real = column(table.real, 1)
    this.imag = column(table.imag, 0)
    this.state = column(table.state, 0)
    /** @type {number[][]} */
    this.rowsOf = Array.from(table.position, () => [])
    this.element.forEach((element, row) => this.rowsOf[element].push(row))
  }

  /** With element n's timing given to element `order[n]`. @param {number[]} order */
  permuted(order) {
    const { table, start, duration, real, imag } = this
    /** @type {(values: Numbers | undefined) => Numbers | undefined} */
    const moved = (values) => values && order.map((_, n) => values[order.indexOf(n)])
    return new Timing({ ...table, element: this.element.map((n) => order[n]), start, duration, real, imag, leakReal: moved(table.leakReal), leakImag: moved(table.leakImag) })
  }

  /** A code's row at a time and a height in elements. @param {number[]} place @returns {number | undefined} */
  slotAt([time, height]) {
    const rows = this.rowsOf[Math.floor(height)]
    return rows?.[Math.floor(time * rows.length)]
  }

  /** @param {number} row @param {number} state */
  paint(row, state) {
    const [size, degrees] = this.table.states?.[state] ?? [0, 0]
    this.state[row] = state
    this.real[row] = size * Math.cos(degrees * DEGREE)
    this.imag[row] = size * Math.sin(degrees * DEGREE)
  }

  /** Whether its element is switched on and off, and no more. @param {number} row */
  isPlain(row) {
    return !this.table.plain || this.table.plain[this.element[row]] === 1
  }

  /** A multi-level waveform only makes sense whole, so its pulses move together. @param {Iterable<number>} rows */
  withCompanions(rows) {
    const all = [...rows].flatMap((row) => (this.isPlain(row) ? row : this.rowsOf[this.element[row]]))
    return [...new Set(all)]
  }

  /** The off-time before and after a pulse, up to its element's other pulses. @param {number} row @param {Set<number>} ignored */
  room(row, ignored) {
    let before = Infinity, after = Infinity
    for (const other of this.isPlain(row) ? this.rowsOf[this.element[row]] : []) {
      if (other === row || ignored.has(other) || this.duration[other] === 0) continue
      const ahead = wrap(this.start[other] - this.start[row] + 1e-9) - 1e-9
      after = Math.min(after, Math.max(0, ahead - this.duration[row] - this.shortest))
      before = Math.min(before, Math.max(0, 1 - ahead - this.duration[other] - this.shortest))
    }
    return { before, after }
  }

  /** The shortest pulse or gap that the switches can make, where that is more than a tick. */
  get shortest() {
    const { minTicks = 1, ticks = 1 } = this.table
    return minTicks > 1 ? minTicks / ticks : 0
  }

  /** A duration too near 0 or 1 for the switches jumps on, the way that it was changing. @param {number} duration @param {number} growth */
  runnable(duration, growth) {
    const { shortest } = this
    if (duration > 1e-9 && duration < shortest - 1e-9) return growth > 0 ? shortest : 0
    if (duration < 1 - 1e-9 && duration > 1 - shortest + 1e-9) return growth > 0 ? 1 : 1 - shortest
    return duration
  }

  /** @param {number[]} rows @param {Part} part @returns {(change: number) => void} What drags that part by a time, from where it is now. */
  grip(rows, part) {
    const [moving, { ticks }] = [new Set(part === "body" ? rows : []), this.table]
    const held = rows.map((row) => ({ row, start: this.start[row], duration: this.duration[row], ...this.room(row, moving) }))
    const least = held.reduce((limit, { before }) => Math.max(limit, -before), -Infinity)
    const most = held.reduce((limit, { after }) => Math.min(limit, after), Infinity)
    return (change) => {
      for (const { row, start, duration, before, after } of held) {
        if (part === "body") {
          this.start[row] = wrap(start + clamp(change, least, most))
          continue
        }
        const share = (part === "end" ? after : before) / (rows.length > 1 ? 2 : 1)
        const room = ticks ? Math.floor(share * ticks + 1e-6) / ticks : share
        const growth = clamp(part === "end" ? change : -change, -duration, Math.min(room, 1 - duration))
        const grown = growth ? this.runnable(clamp(duration + growth, 0, 1), growth) : duration
        this.duration[row] = grown - duration > room + 1e-9 ? duration : grown
        if (part === "start") this.start[row] = wrap(start + duration - this.duration[row])
      }
    }
  }

  /** The one or two stretches of [0, 1] that a pulse covers, the longer first. @param {number} row */
  pieces(row) {
    const [start, end] = [this.start[row], this.start[row] + this.duration[row]]
    if (end <= 1 + 1e-9) return [[start, Math.min(end, 1)]]
    return [[start, 1], [0, end - 1]].sort((a, b) => b[1] - b[0] - (a[1] - a[0]))
  }

  /** @param {number} row @param {number} time */
  isOn(row, time) {
    return wrap(time - this.start[row]) < this.duration[row]
  }

  /** A pulse's height at a time, from 0 to 1. Its edges are ramps of at least `leastRise`. @param {number} row @param {number} time */
  height(row, time, leastRise = 0) {
    const ramp = Math.max(this.rise[row], leastRise)
    if (!ramp) return Number(this.isOn(row, time))
    let sum = 0
    for (let period = -1; period <= 1; period++) {
      const since = wrap(time - this.start[row]) + period
      sum += clamp(0.5 + since / ramp, 0, 1) - clamp(0.5 + (since - this.duration[row]) / ramp, 0, 1)
    }
    return sum
  }

  /** The real and the imaginary part of an element's pulses together. @param {number} element @param {number} time */
  level(element, time, leastRise = 0) {
    let re = 0, im = 0
    for (const row of this.rowsOf[element]) {
      const height = this.height(row, time, leastRise)
      re += height * this.real[row]
      im += height * this.imag[row]
    }
    return [re, im]
  }

  /** The corners of an element's waveform, as [time, real part, imaginary part]. @param {number} element */
  waveform(element) {
    const corners = this.rowsOf[element].flatMap((row) => {
      const half = Math.max(this.rise[row], LEAST_DRAWN_RISE) / 2
      return [-half, half, this.duration[row] - half, this.duration[row] + half].map((since) => wrap(this.start[row] + since))
    })
    return [0, ...corners.sort((a, b) => a - b), 1].map((time) => [time, ...this.level(element, time, LEAST_DRAWN_RISE)])
  }

  /** What the switches are told: the pulses that are on as the period begins, and each later edge. */
  edges() {
    /** @type {{initial: Edge[], later: Edge[]}} */
    const found = { initial: [], later: [] }
    const passed = 1 - (this.table.leak ?? 0)
    this.element.forEach((n, row) => {
      const edge = { time: this.start[row], rise: this.rise[row], n, re: passed * this.real[row], im: passed * this.imag[row] }
      const [duration, end] = [this.duration[row], edge.time + this.duration[row]]
      if (end >= 1) found.initial.push(edge)
      if (duration > 0 && duration < 1) found.later.push(edge, { ...edge, time: end % 1, re: -edge.re, im: -edge.im })
    })
    return found
  }
}
