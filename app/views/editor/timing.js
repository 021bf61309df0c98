// The editor's arithmetic. Times are fractions of the period; rows index the pulse table.

const LEAST_DRAWN_RISE = 1e-4
const wrap = (time) => ((time % 1) + 1) % 1
const clamp = (value, low, high) => Math.min(high, Math.max(low, value))

class Timing {
  constructor(table) {
    Object.assign(this, table)
    this.start = Array.from(table.start)
    this.duration = Array.from(table.duration)
    // A code's, which painting changes.
    for (const name of table.states ? ["state", "real", "imag"] : []) this[name] = Array.from(table[name])
    this.rowsOf = []
    table.element.forEach((element, row) => (this.rowsOf[element] ??= []).push(row))
  }

  slotAt([time, height]) {
    const rows = this.rowsOf[Math.floor(height)]
    return rows?.[Math.floor(time * rows.length)]
  }

  paint(row, state) {
    const [size, degrees] = this.states[(this.state[row] = state)]
    ;[this.real[row], this.imag[row]] = [Math.cos, Math.sin].map((part) => size * part((degrees * Math.PI) / 180))
  }

  // Only a code's slots have one of their own.
  colour(row) {
    return this.states ? tmlab.live.phaseColour(...this.states[this.state[row]]) : ""
  }

  isPlain(row) {
    return !this.plain || this.plain[this.element[row]] === 1
  }

  // A multi-level waveform only makes sense whole, so its pulses move together.
  withCompanions(rows) {
    const all = [...rows].flatMap((row) => (this.isPlain(row) ? row : this.rowsOf[this.element[row]]))
    return [...new Set(all)]
  }

  // The off-time before and after a pulse, up to the nearest of its element's other pulses.
  room(row, ignored) {
    let [before, after] = [Infinity, Infinity]
    if (!this.isPlain(row)) return [before, after]
    for (const other of this.rowsOf[this.element[row]]) {
      if (other === row || ignored.has(other) || this.duration[other] === 0) continue
      const ahead = wrap(this.start[other] - this.start[row] + 1e-9) - 1e-9
      after = Math.min(after, Math.max(0, ahead - this.duration[row] - this.shortest))
      before = Math.min(before, Math.max(0, 1 - ahead - this.duration[other] - this.shortest))
    }
    return [before, after]
  }

  // The shortest pulse or gap that the switches can make, where that is more than a tick.
  get shortest() {
    return this.minTicks > 1 ? this.minTicks / this.ticks : 0
  }

  // A duration too near 0 or 1 for the switches jumps on, the way that it was changing.
  runnable(duration, growth) {
    const { shortest } = this
    if (duration > 1e-9 && duration < shortest - 1e-9) return growth > 0 ? shortest : 0
    if (duration < 1 - 1e-9 && duration > 1 - shortest + 1e-9) return growth > 0 ? 1 : 1 - shortest
    return duration
  }

  // A function that applies a drag of `part` (body, start or end) by a time, from the present state.
  grip(rows, part) {
    const moving = new Set(part === "body" ? rows : [])
    const held = rows.map((row) => [row, this.start[row], this.duration[row], ...this.room(row, moving)])
    const least = held.reduce((limit, each) => Math.max(limit, -each[3]), -Infinity)
    const most = held.reduce((limit, each) => Math.min(limit, each[4]), Infinity)
    return (change) => {
      for (const [row, start, duration, before, after] of held) {
        if (part === "body") this.start[row] = wrap(start + clamp(change, least, most))
        else {
          const share = (part === "end" ? after : before) / (rows.length > 1 ? 2 : 1)
          const room = this.ticks ? Math.floor(share * this.ticks + 1e-6) / this.ticks : share
          const growth = clamp(part === "end" ? change : -change, -duration, Math.min(room, 1 - duration))
          const grown = growth ? this.runnable(clamp(duration + growth, 0, 1), growth) : duration
          this.duration[row] = grown - duration > room + 1e-9 ? duration : grown
          if (part === "start") this.start[row] = wrap(start + duration - this.duration[row])
        }
      }
    }
  }

  // The one or two stretches of [0, 1] that a pulse covers, the longer first.
  pieces(row) {
    const [start, end] = [this.start[row], this.start[row] + this.duration[row]]
    if (end <= 1 + 1e-9) return [[start, Math.min(end, 1)]]
    return [[start, 1], [0, end - 1]].sort((a, b) => b[1] - b[0] - (a[1] - a[0]))
  }

  isOn(row, time) {
    return wrap(time - this.start[row]) < this.duration[row]
  }

  // A pulse's height at a time, from 0 to 1. Its edges are ramps of at least `leastRise`.
  height(row, time, leastRise = 0) {
    const ramp = Math.max(this.rise?.[row] ?? 0, leastRise)
    if (!ramp) return Number(this.isOn(row, time))
    let sum = 0
    for (let period = -1; period <= 1; period++) {
      const since = wrap(time - this.start[row]) + period
      sum += clamp(0.5 + since / ramp, 0, 1) - clamp(0.5 + (since - this.duration[row]) / ramp, 0, 1)
    }
    return sum
  }

  // The corners of an element's summed waveform, as [time, real part, imaginary part].
  waveform(element) {
    const rows = this.rowsOf[element]
    const ramp = (row) => Math.max(this.rise[row], LEAST_DRAWN_RISE)
    const corners = rows.flatMap((row) =>
      [0, this.duration[row]].flatMap((edge) => [-0.5, 0.5].map((side) => wrap(this.start[row] + edge + side * ramp(row)))),
    )
    const sum = (levels, time) => rows.reduce((total, row) => total + levels[row] * this.height(row, time, LEAST_DRAWN_RISE), 0)
    return [0, ...corners.sort((a, b) => a - b), 1].map((time) => [time, sum(this.real, time), sum(this.imag, time)])
  }
}
