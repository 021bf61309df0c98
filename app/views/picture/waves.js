// The field over the array: each element's cylindrical wave, added up on a grid of cells.
// A period is far longer than a wave's flight, so the whole field follows the switches at once.

// Each element keeps its wave on the grid, so the grid of a long array is coarser.
const MOST_CELLS = 26_000
const MOST_TERMS = 1_600_000
// With fewer cells to a wavelength its crests would alias, so only the strength is drawn.
const LEAST_CELLS_A_WAVE = 3.2
const SHADES = 1024
// The opacity for each share of the main beam's field. It rises steeply, so that a sideband shows.
const OPACITY = Uint8Array.from({ length: SHADES + 1 }, (_, i) => (255 * 1.8 * i) / (SHADES + 0.8 * i))

class Waves {
  // `origin` is the array's middle, in pixels from the left; `scale` is pixels to a wavelength.
  constructor(fields, { width, height, origin, middle, scale }) {
    const cell = Math.max(1.5, Math.sqrt((width * height) / Math.min(MOST_CELLS, MOST_TERMS / fields.count)))
    const [columns, rows] = [width, height].map((length) => Math.max(1, Math.round(length / cell)))
    Object.assign(this, { fields, columns, rows, hasCrests: scale / cell >= LEAST_CELLS_A_WAVE })
    this.across = Float32Array.from({ length: columns }, (_, i) => middle + (((i + 0.5) * width) / columns - origin) / scale)
    this.up = Float32Array.from({ length: rows }, (_, j) => (height - ((j + 0.5) * height) / rows) / scale)
    this.reach = new Float32Array(columns * rows).map((_, at) => Math.hypot(this.across[at % columns] - middle, this.up[Math.floor(at / columns)]))
    this.furthest = Math.max(this.reach[0], this.reach[columns - 1])
    this.image = new ImageData(columns, rows)
    this.waves = []
    this.sums = new Map()
  }

  // Spreading is made up for, so that a beam keeps its brightness all the way out.
  waveOf(n) {
    if (this.waves[n]) return this.waves[n]
    const { fields, across, up, reach } = this
    const [position, isShaped] = [fields.timing.position[n], fields.timing.elementField]
    const [re, im] = (this.waves[n] = [new Float32Array(reach.length), new Float32Array(reach.length)])
    for (let j = 0, at = 0; j < up.length; j++) {
      for (let i = 0; i < across.length; i++, at++) {
        const x = across[i] - position
        const distance = Math.sqrt(x * x + up[j] * up[j])
        const shape = isShaped ? fields.elementField((Math.atan2(x, up[j]) * 180) / Math.PI) : 1
        const size = shape * Math.sqrt((reach[at] + 0.15 * this.furthest) / (distance + 0.25))
        const phase = TmlabFields.TURN * (distance - Math.floor(distance))
        re[at] = size * Math.cos(phase)
        im[at] = -size * Math.sin(phase)
      }
    }
    return this.waves[n]
  }

  // Only the elements that changed since the last sum of this name are added.
  sum(name, excitations) {
    const zeros = (length) => new Float64Array(length)
    const [cells, { count }] = [this.reach.length, this.fields]
    if (!this.sums.has(name)) this.sums.set(name, { x: zeros(cells), y: zeros(cells), re: zeros(count), im: zeros(count) })
    const sum = this.sums.get(name)
    const { x, y } = sum
    for (let n = 0; n < count; n++) {
      const [a, b] = [excitations.re[n] - sum.re[n], excitations.im[n] - sum.im[n]]
      if (a === 0 && b === 0) continue
      const [re, im] = this.waveOf(n)
      for (let at = 0; at < cells; at++) {
        x[at] += a * re[at] - b * im[at]
        y[at] += a * im[at] + b * re[at]
      }
      sum.peak = null
    }
    sum.re.set(excitations.re)
    sum.im.set(excitations.im)
    return sum
  }

  // The strongest field of the main pattern, which is full colour for every harmonic.
  brightest() {
    const sum = this.sum("main", this.fields.excitations(this.fields.timing.reference))
    if (!sum.peak) {
      let most = 0
      for (let at = 0; at < sum.x.length; at++) most = Math.max(most, sum.x[at] ** 2 + sum.y[at] ** 2)
      sum.peak = Math.max(Math.sqrt(most), 1e-6)
    }
    return sum.peak
  }

  // `turn` is the carrier's phase in turns. The waves have come `share` of the way out.
  paint(excitations, [red, green, blue], turn, share) {
    const scale = SHADES / this.brightest()
    const { x, y } = this.sum("shown", excitations)
    const [cosine, sine] = [Math.cos(TmlabFields.TURN * turn), Math.sin(TmlabFields.TURN * turn)]
    const { reach, hasCrests } = this
    const [pixels, front] = [this.image.data, share * this.furthest + 1e-3]
    for (let at = 0; at < x.length; at++) {
      const size = Math.sqrt(x[at] * x[at] + y[at] * y[at])
      const shade = reach[at] > front ? 0 : hasCrests ? 0.51 * size + 0.49 * (x[at] * cosine - y[at] * sine) : size
      pixels[4 * at] = red
      pixels[4 * at + 1] = green
      pixels[4 * at + 2] = blue
      pixels[4 * at + 3] = OPACITY[Math.min(SHADES, shade * scale) | 0]
    }
    return this.image
  }
}
