// A planar array's power over a grid of u and v. It mirrors `pattern_uv_db`, and a test holds it to that.

window.TmlabPlane = class {
  constructor(timing, own, earlier, cross) {
    ;({ x: this.x, y: this.y, mapSines: this.sines, elementMap: this.element } = timing)
    this.size = this.sines.length
    this.key = String([this.x, this.y, this.size])
    Object.assign(this, { own, cross })
    const isSame = earlier?.key === this.key && !own && !earlier.own
    this.steering = isSame ? earlier.steering : new Map()
    this.sums = isSame ? earlier.sums : new Map()
  }

  // exp(j2π·coordinate·sine) along one axis, which a lattice's elements share.
  steeringOf(coordinate) {
    if (!this.steering.has(coordinate)) {
      const phases = this.sines.map((sine) => TmlabFields.TURN * coordinate * sine)
      this.steering.set(coordinate, [phases.map(Math.cos), phases.map(Math.sin)])
    }
    return this.steering.get(coordinate)
  }

  // Where each visible point of the grid lies in the table of the elements' own patterns.
  visibleCells() {
    const sines = [...this.sines]
    return (this.cells ??= sines.flatMap((v) => sines.map((u) => (Math.hypot(u, v) > 1 ? null : this.own.cell(u, v)))))
  }

  // Row after row of equal v. Only the elements that changed since the last sum of this name are added.
  power(name, excitations) {
    const { size, element } = this
    const zeros = (length) => new Float64Array(length)
    if (!this.sums.has(name)) {
      this.sums.set(name, { x: zeros(size * size), y: zeros(size * size), power: zeros(size * size), re: zeros(this.x.length), im: zeros(this.x.length) })
    }
    const { x, y, power, re, im } = this.sums.get(name)
    const cells = this.own && this.visibleCells()
    for (let n = 0; n < re.length; n++) {
      const [a, b] = [excitations.re[n] - re[n], excitations.im[n] - im[n]]
      if (a === 0 && b === 0) continue
      const [[cosine, sine], [cosineUp, sineUp]] = [this.steeringOf(this.x[n]), this.steeringOf(this.y[n])]
      for (let j = 0, at = 0; j < size; j++) {
        const c = a * cosineUp[j] - b * sineUp[j], d = a * sineUp[j] + b * cosineUp[j]
        for (let i = 0; i < size; i++, at++) {
          let real = c * cosine[i] - d * sine[i], imag = c * sine[i] + d * cosine[i]
          if (cells?.[at]) [real, imag] = this.own.times(real, imag, n, cells[at])
          x[at] += real
          y[at] += imag
        }
      }
    }
    re.set(excitations.re)
    im.set(excitations.im)
    for (let at = 0; at < power.length; at++) power[at] = (x[at] * x[at] + y[at] * y[at]) * (element ? element[at] ** 2 : 1)
    this.cross?.power(name, excitations).forEach((other, at) => (power[at] += other))
    return power
  }

  // The element's field in a visible direction, from the visible points of the grid around it.
  elementField(u, v) {
    if (!this.element) return 1
    const { sines, size } = this
    const [across, up] = [u, v].map((sine) => (sine - sines[0]) / (sines[1] - sines[0]))
    let [sum, shares] = [0, 0]
    for (const j of [Math.floor(up), Math.floor(up) + 1]) {
      for (const i of [Math.floor(across), Math.floor(across) + 1]) {
        const share = Math.hypot(sines[i], sines[j]) > 1 ? 0 : (1 - Math.abs(across - i)) * (1 - Math.abs(up - j))
        sum += share * this.element[j * size + i]
        shares += share
      }
    }
    return shares ? sum / shares : 0
  }

  powerAt({ re, im }, u, v) {
    const cell = this.own?.cell(u, v)
    let real = 0, imag = 0
    for (let n = 0; n < re.length; n++) {
      const phase = TmlabFields.TURN * (this.x[n] * u + this.y[n] * v)
      let cosine = Math.cos(phase), sine = Math.sin(phase)
      if (cell) [cosine, sine] = this.own.times(cosine, sine, n, cell)
      real += re[n] * cosine - im[n] * sine
      imag += re[n] * sine + im[n] * cosine
    }
    return (real * real + imag * imag) * this.elementField(u, v) ** 2 + (this.cross?.powerAt({ re, im }, u, v) ?? 0)
  }

  // The highest visible power, narrowed down between the grid's points.
  highest(name, excitations) {
    const [{ sines, size }, power] = [this, this.power(name, excitations)]
    let [top, place] = [0, [0, 0]]
    for (let at = 0; at < power.length; at++) {
      if (power[at] <= top) continue
      const point = [sines[at % size], sines[Math.floor(at / size)]]
      if (Math.hypot(...point) <= 1) [top, place] = [power[at], point]
    }
    for (let step = (sines[1] - sines[0]) / 2, pass = 0; pass < 6; step /= 2, pass++) {
      for (const [du, dv] of [[-step, 0], [step, 0], [0, -step], [0, step]]) {
        const near = [place[0] + du, place[1] + dv].map((part, _, both) => part / Math.max(1, Math.hypot(...both)))
        const found = this.powerAt(excitations, ...near)
        if (found > top) [top, place] = [found, near]
      }
    }
    return top
  }
}
