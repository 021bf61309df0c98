// Adds up the elements' terms that the engine sent, for the editor's timing as it is now.
// It mirrors `pattern_db`, `instantaneous_db` and `phasors`, and a test holds it to them.

// Each element's own pattern over the common one, from a table over θ and φ.
window.TmlabDeviations = class {
  constructor({ ownReal, ownImag, ownPhis, position }) {
    Object.assign(this, { real: ownReal, imag: ownImag, phis: ownPhis, count: position.length })
    this.thetas = ownReal.length / ownPhis / this.count
  }

  // Where a direction lies in the table: the first corner of its cell, and how far down and along.
  cell(u, v) {
    const theta = (Math.asin(Math.min(1, Math.hypot(u, v))) / (Math.PI / 2)) * (this.thetas - 1)
    const phi = ((Math.atan2(v, u) / TmlabFields.TURN + 1) % 1) * (this.phis - 1)
    const [row, column] = [Math.min(Math.floor(theta), this.thetas - 2), Math.floor(phi)]
    return [(row * this.phis + column) * this.count, theta - row, phi - column]
  }

  // A term of element n, as [real, imag], times its deviation in a cell.
  times(a, b, n, [corner, down, along]) {
    const between = (table, at) => table[at] + along * (table[at + this.count] - table[at])
    const mixed = (table) => (1 - down) * between(table, corner + n) + down * between(table, corner + n + this.phis * this.count)
    const [x, y] = [mixed(this.real), mixed(this.imag)]
    return [a * x - b * y, a * y + b * x]
  }
}

window.TmlabFields = class {
  static TURN = 2 * Math.PI
  static LEAST_RATIO = 1e-30
  static sinc = (x) => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x))

  // `timing` has the engine's table, whose starts and durations the editor changes in place.
  constructor(timing, earlier = null) {
    this.timing = timing
    this.count = timing.position.length
    this.angles = Float64Array.from({ length: timing.points }, (_, i) => (180 * i) / (timing.points - 1) - 90)
    this.sums = new Map()
    const sameArray = earlier?.angles.length === timing.points && String(earlier.timing.position) === String(timing.position)
    this.own = timing.ownReal ? new TmlabDeviations(timing) : null
    this.steering = sameArray && !this.own && !earlier.own ? earlier.steering : []
    this.ports = timing.currentsReal || timing.reflection ? new TmlabPorts(timing) : null
    // The other polarisation, whose power adds to this one's.
    const crossed = { ...timing, ownReal: timing.crossReal, ownImag: timing.crossImag, crossReal: null }
    this.cross = timing.crossReal ? new TmlabFields(crossed) : null
    // A planar array's `position` is its shadow on the plane of the cut.
    this.plane = timing.x ? new TmlabPlane(timing, this.own, earlier?.plane, this.cross?.plane) : null
  }

  // Each element's static weight times the sum of `value(row)`, a [real, imag] pair, over its pulses.
  // What the switches leak is steady, so it is in no sideband.
  weighted(value, hasLeakage) {
    const { element, real, imag, weightReal, weightImag, leak = 0, leakReal, leakImag } = this.timing
    const [re, im] = [new Float64Array(this.count), new Float64Array(this.count)]
    const add = (n, x, y) => {
      re[n] += x * weightReal[n] - y * weightImag[n]
      im[n] += x * weightImag[n] + y * weightReal[n]
    }
    element.forEach((n, row) => {
      const [a, b] = value(row)
      const [x, y] = real ? [a * real[row] - b * imag[row], a * imag[row] + b * real[row]] : [a, b]
      add(n, (1 - leak) * x, (1 - leak) * y)
    })
    if (leak && hasLeakage) leakReal.forEach((x, n) => add(n, x, leakImag[n]))
    return { re, im }
  }

  // What the antennas radiate at a harmonic. Built-in dipoles also drive each other.
  excitations(order) {
    return this.radiating(this.waves(order))
  }

  radiating(waves) {
    return this.ports?.currents(waves) ?? waves
  }

  // The waves into the antennas' ports.
  waves(order) {
    if (this.timing.reflection) return this.ports.waves(order)
    const [{ start, duration, rise }, { sinc }] = [this.timing, TmlabFields]
    return this.weighted((row) => {
      const size = duration[row] * sinc(order * duration[row]) * sinc(order * (rise?.[row] ?? 0))
      const phase = -TmlabFields.TURN * order * (start[row] + duration[row] / 2)
      return [size * Math.cos(phase), size * Math.sin(phase)]
    }, order === 0)
  }

  switched(time) {
    if (this.timing.reflection) return this.radiating(this.ports.wavesAt(time))
    return this.radiating(this.weighted((row) => [this.timing.height(row, time), 0], true))
  }

  // For a wave into one port alone.
  driven(n, real = 1, imag = 0) {
    const [re, im] = [new Float64Array(this.count), new Float64Array(this.count)]
    ;[re[n], im[n]] = [real, imag]
    return this.radiating({ re, im })
  }

  // An element's embedded pattern, in dB against the strongest of them all.
  embedded(n) {
    return this.power("embedded", this.driven(n)).map((power) => 10 * Math.log10(Math.max(power, TmlabFields.LEAST_RATIO)))
  }

  // The element's field at any angle, from its values on the grid.
  elementField(angle) {
    const field = this.timing.elementField
    if (!field) return 1
    const place = ((angle + 90) / 180) * (field.length - 1)
    const below = Math.min(Math.floor(place), field.length - 2)
    return field[below] + (place - below) * (field[below + 1] - field[below])
  }

  // Where an angle in the cut lies in the table of the elements' own patterns.
  cell(angle) {
    const [sine, phi] = [Math.sin((angle * Math.PI) / 180), ((this.timing.phi ?? 0) * Math.PI) / 180]
    return this.own.cell(sine * Math.cos(phi), sine * Math.sin(phi))
  }

  // Each element's term in one direction, as [real, imag].
  terms({ re, im }, angle, scale = 1) {
    const rate = TmlabFields.TURN * Math.sin((angle * Math.PI) / 180)
    const [size, cell] = [scale * this.elementField(angle), this.own && this.cell(angle)]
    return Array.from(this.timing.position, (position, n) => {
      const [c, s] = [size * Math.cos(rate * position), size * Math.sin(rate * position)]
      const term = [re[n] * c - im[n] * s, re[n] * s + im[n] * c]
      return cell ? this.own.times(...term, n, cell) : term
    })
  }

  fieldAt(excitations, angle, scale = 1) {
    return this.terms(excitations, angle, scale).reduce(([x, y], [a, b]) => [x + a, y + b], [0, 0])
  }

  powerAt(excitations, angle) {
    const [x, y] = this.fieldAt(excitations, angle)
    return x * x + y * y + (this.cross?.powerAt(excitations, angle) ?? 0)
  }

  // The power on the grid. Only the elements that changed since the last sum of this name are added.
  power(name, excitations) {
    const points = this.angles.length
    const zeros = (length) => new Float64Array(length)
    if (!this.sums.has(name)) {
      this.sums.set(name, { x: zeros(points), y: zeros(points), power: zeros(points), re: zeros(this.count), im: zeros(this.count) })
    }
    const { x, y, power, re, im } = this.sums.get(name)
    for (let n = 0; n < this.count; n++) {
      const [a, b] = [excitations.re[n] - re[n], excitations.im[n] - im[n]]
      if (a === 0 && b === 0) continue
      const [cosine, sine] = this.steeringOf(n)
      for (let i = 0; i < points; i++) {
        x[i] += a * cosine[i] - b * sine[i]
        y[i] += a * sine[i] + b * cosine[i]
      }
    }
    re.set(excitations.re)
    im.set(excitations.im)
    const field = this.timing.elementField
    for (let i = 0; i < points; i++) power[i] = (x[i] * x[i] + y[i] * y[i]) * (field ? field[i] ** 2 : 1)
    this.cross?.power(name, excitations).forEach((other, i) => (power[i] += other))
    return power
  }

  steeringOf(n) {
    if (!this.steering[n]) {
      this.sines ??= this.angles.map((angle) => Math.sin((angle * Math.PI) / 180))
      const rate = TmlabFields.TURN * this.timing.position[n]
      const [cosine, sine] = (this.steering[n] = [this.sines.slice(), this.sines.slice()])
      for (let i = 0; i < sine.length; i++) {
        cosine[i] = Math.cos(rate * sine[i])
        sine[i] = Math.sin(rate * sine[i])
        if (this.own) [cosine[i], sine[i]] = this.own.times(cosine[i], sine[i], n, this.cell(this.angles[i]))
      }
    }
    return this.steering[n]
  }

  // The power that is 0 dB: the reference harmonic's peak.
  peakPower() {
    const excitations = this.excitations(this.timing.reference)
    const same = (part) => excitations[part].every((value, n) => value === this.peak.excitations[part][n])
    if (this.peak && same("re") && same("im")) return this.peak.power
    const best = (this.plane ?? this).highest(this.timing.reference, excitations)
    // With everything off, whatever the sums still hold is rounding.
    this.peak = { excitations, power: excitations.re.some(Boolean) || excitations.im.some(Boolean) ? best || Infinity : Infinity }
    return this.peak.power
  }

  // Narrowed down between the grid's points.
  highest(name, excitations) {
    const power = this.power(name, excitations)
    const isTop = (i) => !(power[i - 1] > power[i] || power[i + 1] > power[i])
    const tops = [...power.keys()].filter(isTop).sort((a, b) => power[b] - power[a])
    let best = 0
    for (const top of tops.slice(0, 4).filter((i) => power[i] > 0.5 * power[tops[0]])) {
      let [angle, height] = [this.angles[top], power[top]]
      for (let step = 90 / power.length, pass = 0; pass < 6; step /= 2, pass++) {
        for (const near of [angle - step, angle + step].filter((each) => Math.abs(each) <= 90)) {
          const found = this.powerAt(excitations, near)
          if (found > height) [angle, height] = [near, found]
        }
      }
      best = Math.max(best, height)
    }
    return best
  }

  decibels(name, excitations, grid = this) {
    const [peak, levels] = [this.peakPower(), grid.power(name, excitations).slice()]
    for (let i = 0; i < levels.length; i++) levels[i] = 10 * Math.log10(Math.max(levels[i] / peak, TmlabFields.LEAST_RATIO))
    return levels
  }

  pattern(order) {
    return this.decibels(order, this.excitations(order))
  }

  map(order) {
    return this.decibels(order, this.excitations(order), this.plane)
  }

  instantaneous(time) {
    return this.decibels("now", this.switched(time))
  }

  phasors(order, angle) {
    const [{ re, im }, scale] = [this.waves(order), this.peakPower() ** -0.5]
    if (!this.timing.currentsReal) return this.terms({ re, im }, angle, scale)
    return Array.from(re, (_, n) => this.fieldAt(this.driven(n, re[n], im[n]), angle, scale))
  }

  levelAt(order, angle) {
    return 10 * Math.log10(Math.max(this.powerAt(this.excitations(order), angle) / this.peakPower(), TmlabFields.LEAST_RATIO))
  }

  // The size of the field in one direction at each of these times, where the reference peak is 1.
  envelope(angle, times) {
    const { timing } = this
    if (this.ports || this.cross) {
      const peak = this.peakPower()
      return Float64Array.from(times, (time) => Math.sqrt(this.powerAt(this.switched(time), angle) / peak))
    }
    const terms = this.terms({ re: timing.weightReal, im: timing.weightImag }, angle, this.peakPower() ** -0.5)
    const [x, y] = [new Float64Array(times.length), new Float64Array(times.length)]
    timing.leakReal?.forEach((real, n) => {
      const [[a, b], imag] = [terms[n], timing.leakImag[n]]
      for (let i = 0; i < times.length; i++) {
        x[i] += a * real - b * imag
        y[i] += a * imag + b * real
      }
    })
    timing.element.forEach((n, row) => {
      const [[a, b], real, imag] = [terms[n], timing.real?.[row] ?? 1, timing.imag?.[row] ?? 0]
      for (let i = 0; i < times.length; i++) {
        const height = (1 - (timing.leak ?? 0)) * timing.height(row, times[i])
        x[i] += height * (a * real - b * imag)
        y[i] += height * (a * imag + b * real)
      }
    })
    return x.map((value, i) => Math.hypot(value, y[i]))
  }
}
