// The probe's two screens. The spectrum is the engine's, except while a pulse or the probe moves.

const SAMPLES = 320
const TIMES = Float64Array.from({ length: SAMPLES }, (_, i) => (i + 0.5) / SAMPLES)

const { live, make, shape } = tmlab

// An SVG with axes. `x` and `y` take shares of the frame, from its bottom left corner.
class Screen {
  constructor(parent, name, testid) {
    this.box = parent.appendChild(make("div", "screen"))
    this.svg = shape("svg", { role: "img", "aria-label": name, "data-testid": testid }, this.box)
    ;[this.axes, this.marks] = [shape("g", { class: "axes" }, this.svg), shape("g", {}, this.svg)]
  }

  x = (share) => this.left + share * this.width
  y = (share) => this.top + (1 - share) * this.height

  get em() {
    return parseFloat(getComputedStyle(this.box).fontSize)
  }

  // Ticks are [share, text].
  lay(heading, title, across, up) {
    const { em } = this
    const { clientWidth, clientHeight } = this.box
    const key = JSON.stringify([clientWidth, clientHeight, em, heading, title, across, up])
    if (key === this.key) return
    Object.assign(this, { key, left: 2.3 * em, top: 1.8 * em, width: Math.max(1, clientWidth - 3 * em), height: Math.max(1, clientHeight - 4.5 * em) })
    const write = (text, x, y, kind = "") => (shape("text", { x, y, class: kind }, this.axes).textContent = text)
    this.axes.replaceChildren()
    write(heading, 0, 0.7 * em, "heading")
    write(title, clientWidth / 2 + em / 2, clientHeight - 0.7 * em)
    const room = 0.65 * em * (1 + Math.max(...across.map(([, text]) => text.length)))
    const every = Math.ceil((room * across.length) / this.width)
    across.forEach(([share, text], i) => (i - (across.length - 1) / 2) % every || write(text, this.x(share), this.y(0) + 0.8 * em))
    for (const [share, text] of up.filter((_, i) => this.height > 1.2 * em * up.length || i % 2 === 0)) {
      shape("path", { d: `M${this.x(0)} ${this.y(share)}H${this.x(1)}` }, this.axes)
      write(text, this.left - 4, this.y(share), "end")
    }
  }
}

export function render({ model, el }) {
  const scope = new Screen(el, "The received envelope against time", "probe-envelope")
  const analyser = new Screen(el, "The received spectral lines", "probe-spectrum")
  const trace = shape("path", { class: "trace" }, scope.marks)
  const dot = shape("circle", { class: "dot", r: 4 }, scope.marks)
  let [reading, key, heights] = [null, null, null]

  function drawEnvelope() {
    const sizes = live.fields.envelope(live.probe, TIMES)
    // Like an oscilloscope's, the range goes in steps.
    const highest = Math.max(0.02, ...sizes) * 0.999
    const decade = 10 ** Math.floor(Math.log10(highest))
    const top = decade * [1, 2, 5, 10].find((step) => step * decade >= highest)
    const short = (value) => String(Number(value.toPrecision(2))).replace(/^0\.0/, ".0")
    const halves = [0, 0.5, 1]
    scope.lay(scope.box.clientWidth > 14 * scope.em ? "Envelope (main beam = 1)" : "Envelope", reading.time, halves.map((t) => [t, String(t)]), halves.map((share) => [share, short(share * top)]))
    heights = sizes.map((size) => scope.y(size / top))
    trace.setAttribute("d", `M${scope.x(0)} ${scope.y(0)}${Array.from(heights, (y, i) => `V${y.toFixed(1)}H${scope.x((i + 1) / SAMPLES).toFixed(1)}`).join("")}V${scope.y(0)}`)
  }

  function drawSpectrum(isCurrent) {
    const { lines, floor } = reading
    const place = (index) => (index + 0.5) / lines.length
    const levels = lines.map(({ order, level }) => (isCurrent ? level : live.fields.levelAt(order, live.probe)))
    const top = 10 * Math.ceil(Math.max(0, ...levels) / 10 - 0.01)
    const step = top - floor > 100 ? 50 : top - floor > 60 ? 20 : 10
    const rules = Array.from({ length: Math.floor((top - floor) / step) + 1 }, (_, i) => top - i * step)
    const share = (level) => Math.max(0, (level - floor) / (top - floor))
    analyser.lay("Spectrum (dB)", reading.frequency, lines.map(({ tick }, i) => [place(i), tick]), rules.map((level) => [share(level), String(level)]))
    analyser.marks.replaceChildren()
    lines.forEach(({ order, colour, name }, i) => {
      const d = `M${analyser.x(place(i))} ${analyser.y(0)}V${analyser.y(share(levels[i]))}`
      const line = shape("path", { class: "line", d, stroke: colour, "data-order": order }, analyser.marks)
      if (isCurrent) shape("title", {}, line).textContent = name
    })
  }

  function paint() {
    if (!reading || !el.clientWidth) return
    const isCurrent = !live.isPreviewing && reading.angle === live.probe
    const now = String([live.version, live.probe, isCurrent])
    if (now !== key) {
      key = now
      drawEnvelope()
      drawSpectrum(isCurrent)
    }
    dot.setAttribute("transform", `translate(${scope.x(live.time)} ${heights[Math.floor(live.time * SAMPLES)]})`)
  }

  function redraw() {
    ;[reading, key] = [JSON.parse(model.reading), null]
    live.repaint()
  }

  el.classList.add("instruments")
  new ResizeObserver(redraw).observe(el)
  model.on("reading", redraw)
  model.on("remove", live.follow(paint))
  redraw()
}
