// Coupled antennas: the waves into their ports, and the currents that those drive.
// It mirrors `kernels/ports.py` and `PortWaves`, and a test holds it to them. A matrix is a real
// and an imaginary part, column after column.

/**
 * @typedef {{re: Float64Array, im: Float64Array}} Vector
 * @typedef {{time: number, rise: number, jump: Vector}} Edge
 * @typedef {"position" | "element" | "start" | "duration" | "weightReal" | "weightImag"} Always
 * @typedef {"scatteringReal" | "scatteringImag" | "currentsReal" | "currentsImag" | "reflection"} OfAntennas
 * @typedef {"real" | "imag" | "rise" | "leakReal" | "leakImag"} Optional
 * @typedef {Record<Always | OfAntennas, number[]> & Partial<Record<Optional, number[]>> & {leak?: number}} Timing
 */

window.TmlabPorts = class TmlabPorts {
  static OPEN = 1e-7
  /** @type {{key: string, initial: Vector, edges: Edge[]} | null} */
  swept = null

  /** @param {Timing} timing */
  constructor(timing) {
    this.timing = timing
    this.count = timing.position.length
  }

  zeros() {
    return { re: new Float64Array(this.count), im: new Float64Array(this.count) }
  }

  /**
   * Adds (a + jb) times a vector, which may be one column of a matrix.
   * @param {Vector} target @param {number} a @param {number} b
   * @param {{re: ArrayLike<number>, im: ArrayLike<number>}} source
   */
  add(target, a, b, { re, im }, from = 0, to = 0) {
    for (let n = 0; n < this.count; n++) {
      const x = re[from + n], y = im[from + n]
      target.re[to + n] += a * x - b * y
      target.im[to + n] += a * y + b * x
    }
  }

  /** What each antenna radiates. @param {Vector} waves Those into the ports. */
  currents(waves) {
    const { currentsReal: re, currentsImag: im } = this.timing
    if (!re) return waves
    const sum = this.zeros()
    for (let n = 0; n < this.count; n++) this.add(sum, waves.re[n], waves.im[n], { re, im }, n * this.count)
    return sum
  }

  // The period, edge by edge. It is worked out again only when the timing has changed.
  get period() {
    const { start, duration, real, imag } = this.timing
    const key = String([start, duration, real, imag])
    if (this.swept?.key !== key) this.swept = { key, ...this.sweep() }
    return this.swept
  }

  sweep() {
    const { timing, count } = this
    const { weightReal, weightImag, leak = 0, leakReal, leakImag, reflection } = timing
    const transfer = { re: Float64Array.from(timing.scatteringReal), im: Float64Array.from(timing.scatteringImag) }
    const [levels, first, feeds, back, column] = [0, 1, 2, 3, 4].map(() => this.zeros())
    const isOpen = new Uint8Array(count)

    // A switch that opens or closes changes the transfer matrix by one of rank one.
    /** @type {(n: number, x: number, y: number) => void} */
    const change = (n, x, y) => {
      ;[levels.re[n], levels.im[n]] = [levels.re[n] + x, levels.im[n] + y]
      const opens = Number(Math.abs(levels.re[n]) + Math.abs(levels.im[n]) < TmlabPorts.OPEN) - isOpen[n]
      const [c, d] = reflection.map((part) => opens * part)
      isOpen[n] += opens
      if (opens) {
        column.re.set(transfer.re.subarray(n * count, (n + 1) * count))
        column.im.set(transfer.im.subarray(n * count, (n + 1) * count))
        const [p, q] = [1 - c * column.re[n] + d * column.im[n], -c * column.im[n] - d * column.re[n]]
        const [a, b] = [(c * p + d * q) / (p * p + q * q), (d * p - c * q) / (p * p + q * q)]
        for (let at = 0; at < count * count; at += count) {
          const e = transfer.re[at + n], f = transfer.im[at + n]
          this.add(transfer, a * e - b * f, a * f + b * e, column, 0, at)
        }
      }
      const [u, v] = [levels.re[n] + (leakReal?.[n] ?? 0), levels.im[n] + (leakImag?.[n] ?? 0)]
      const [fedReal, fedImag] = [u * weightReal[n] - v * weightImag[n], u * weightImag[n] + v * weightReal[n]]
      const a = fedReal - feeds.re[n] + c * back.re[n] - d * back.im[n]
      const b = fedImag - feeds.im[n] + c * back.im[n] + d * back.re[n]
      ;[feeds.re[n], feeds.im[n]] = [fedReal, fedImag]
      this.add(back, a, b, transfer, n * count)
    }
    const now = () => {
      const [c, d] = reflection
      const re = feeds.re.map((fed, n) => fed + isOpen[n] * (c * back.re[n] - d * back.im[n]))
      return { re, im: feeds.im.map((fed, n) => fed + isOpen[n] * (c * back.im[n] + d * back.re[n])) }
    }

    /** @type {{time: number, n: number, x: number, y: number, rise: number}[]} */
    const steps = []
    timing.element.forEach((n, row) => {
      const [x, y] = [timing.real?.[row] ?? 1, timing.imag?.[row] ?? 0].map((part) => (1 - leak) * part)
      const [start, duration, rise] = [timing.start[row], timing.duration[row], timing.rise?.[row] ?? 0]
      if (start + duration >= 1) [first.re[n], first.im[n]] = [first.re[n] + x, first.im[n] + y]
      if (duration > 0 && duration < 1) steps.push({ time: start, n, x, y, rise }, { time: (start + duration) % 1, n, x: -x, y: -y, rise })
    })
    for (let n = 0; n < count; n++) change(n, first.re[n], first.im[n])
    const initial = now()
    let before = initial
    const edges = []
    for (const { time, n, x, y, rise } of steps.sort((a, b) => a.time - b.time)) {
      change(n, x, y)
      const after = now()
      const jump = { re: after.re.map((part, n) => part - before.re[n]), im: after.im.map((part, n) => part - before.im[n]) }
      edges.push({ time, rise, jump })
      before = after
    }
    return { initial, edges }
  }

  /**
   * The first waves if they count, and each edge's jump times its share.
   * @param {boolean} hasInitial @param {(edge: Edge) => [real: number, imag: number]} share
   */
  summed(hasInitial, share) {
    const [{ initial, edges }, sum] = [this.period, this.zeros()]
    if (hasInitial) this.add(sum, 1, 0, initial)
    for (const edge of edges) this.add(sum, ...share(edge), edge.jump)
    return sum
  }

  /** @param {number} order */
  waves(order) {
    if (order === 0) return this.summed(true, ({ time }) => [1 - time, 0])
    return this.summed(false, ({ time, rise }) => {
      const [size, phase] = [TmlabFields.sinc(order * rise) / (TmlabFields.TURN * order), TmlabFields.TURN * order * time]
      return [-size * Math.sin(phase), -size * Math.cos(phase)]
    })
  }

  /** @param {number} instant */
  wavesAt(instant) {
    return this.summed(true, ({ time, rise }) => {
      const since = ((instant - time + 1.5) % 1) - 0.5
      const ramp = rise ? Math.min(1, Math.max(0, 0.5 + since / rise)) - Number(since >= 0) : 0
      return [Number(instant >= time) + ramp, 0]
    })
  }
}
