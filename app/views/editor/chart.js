// The editor's drawing: an SVG with a line of bars for each element, over a time axis.

const RIGHT = 12
// Rows get this thin if all then fit. Otherwise they scroll, at a size that is easier to hit.
const LEAST_ROW = 7
const SCROLLING_ROW = 10
const MOST_ROW = 80

const { shape } = tmlab

class Chart {
  constructor() {
    this.scroller = tmlab.make("div", "scroller")
    this.svg = shape("svg", {}, this.scroller)
    // Not part of the SVG, so that its sweep repaints nothing.
    this.cursor = tmlab.make("div", "cursor")
    this.axis = shape("svg", { class: "axis" })
    this.bars = []
  }

  x(time) {
    return this.left + time * this.width
  }

  // A pointer event's place, as a time and as a height in elements.
  locate(event) {
    const box = this.svg.getBoundingClientRect()
    return [(event.clientX - box.left - this.left) / this.width, (event.clientY - box.top) / this.rowHeight]
  }

  // Lays everything out again only if the room or the pulses' ownership has changed.
  show(timing) {
    this.timing = timing
    const { clientWidth, clientHeight } = this.scroller
    const fontSize = parseFloat(getComputedStyle(this.scroller).fontSize)
    const key = JSON.stringify([clientWidth, clientHeight, fontSize, timing.period, timing.rowsOf, timing.plain, !timing.states])
    if (key !== this.key) {
      this.key = key
      this.left = fontSize * (timing.rowsOf.length < 100 ? 3.3 : 3.7)
      this.width = Math.max(50, clientWidth - this.left - RIGHT)
      const fitting = clientHeight / timing.rowsOf.length
      this.rowHeight = fitting < LEAST_ROW ? SCROLLING_ROW : Math.min(fitting, MOST_ROW)
      this.build(fontSize, clientHeight)
    }
    this.place([...timing.start.keys()])
  }

  build(fontSize, visibleHeight) {
    const { svg, timing, rowHeight } = this
    const height = Math.floor(rowHeight * timing.rowsOf.length)
    svg.replaceChildren()
    svg.setAttribute("height", height)
    const every = [1, 2, 5].find((step) => step * rowHeight >= fontSize + 1) ?? 5
    this.tracks = timing.rowsOf.map((_, element) => {
      const track = shape("g", { class: "track" }, svg)
      const y = element * rowHeight
      shape("rect", { x: this.left, y: y + 0.5, width: this.width, height: rowHeight - 1 }, track)
      if ((element + 1) % every === 0) {
        shape("text", { x: this.left - 6, y: y + rowHeight / 2 }, track).textContent = element + 1
      }
      return track
    })
    const turn = `translate(${0.6 * fontSize} ${Math.min(height, visibleHeight) / 2}) rotate(-90)`
    shape("text", { class: "title", transform: turn }, svg).textContent = "Element"
    for (const time of [0.25, 0.5, 0.75]) {
      shape("line", { class: "rule", x1: this.x(time), x2: this.x(time), y2: height }, svg)
    }
    const pad = timing.states ? 0.5 : Math.max(1, rowHeight * 0.14)
    this.bars = Array.from(timing.element, (element, row) => {
      const box = { y: element * rowHeight + pad, height: rowHeight - 2 * pad, rx: 2 }
      const group = shape("g", { class: timing.states ? "slot" : timing.isPlain(row) ? "pulse" : "pulse summed", "data-row": row }, svg)
      const name = `pulse-${element + 1}-${timing.rowsOf[element].indexOf(row) + 1}`
      return [shape("rect", { ...box, "data-testid": name }, group), shape("rect", box, group)]
    })
    // A multi-level element shows the sum of its pulses: the real part filled, the imaginary a line.
    this.waves = timing.rowsOf.map(([row]) =>
      timing.isPlain(row) || timing.states ? null : ["real", "imag"].map((part) => shape("path", { class: part }, svg)),
    )
    this.cursor.style.height = `${Math.min(height, visibleHeight)}px`
    this.isLit = this.pointed = undefined
    this.marquee = shape("rect", { class: "marquee" }, svg)
    this.axis.replaceChildren()
    for (const time of [0, 0.25, 0.5, 0.75, 1]) {
      shape("text", { x: this.x(time), y: "0.8em" }, this.axis).textContent = time
    }
    const title = shape("text", { class: "title", x: this.x(0.5), y: "2em" }, this.axis)
    title.textContent = this.width < 15 * fontSize ? "Time (periods)" : `Time (fraction of the period${timing.period})`
  }

  place(rows) {
    for (const row of rows) {
      const pieces = this.timing.pieces(row)
      this.bars[row].forEach((bar, index) => {
        const [from, to] = pieces[index] ?? [0, 0]
        bar.setAttribute("x", this.x(from))
        if (this.timing.states) bar.style.fill = this.timing.colour(row)
        bar.setAttribute("width", pieces[index] ? Math.max(index ? 0 : 3, (to - from) * this.width) : 0)
      })
    }
    for (const element of new Set(rows.map((row) => this.timing.element[row]))) {
      if (this.waves[element]) this.trace(element)
    }
  }

  trace(element) {
    const corners = this.timing.waveform(element)
    const levels = [0, ...corners.flatMap((corner) => corner.slice(1))]
    const [low, high] = [Math.min(...levels), Math.max(1e-9, ...levels)]
    const y = (level) => (element + 0.9 - (0.8 * (level - low)) / (high - low)) * this.rowHeight
    const line = (part) => corners.map((corner) => `${this.x(corner[0])} ${y(corner[part])}`).join("L")
    const [real, imag] = this.waves[element]
    real.setAttribute("d", `M${this.x(0)} ${y(0)}L${line(1)}L${this.x(1)} ${y(0)}Z`)
    imag.setAttribute("d", corners.some((corner) => Math.abs(corner[2]) > 1e-9) ? `M${line(2)}` : "")
  }

  mark(name, test) {
    this.bars.forEach(([bar], row) => bar.parentNode.classList.toggle(name, test(row)))
  }

  // With `isLit`, the pulses under the cursor light up.
  showCursor(time, isLit) {
    this.cursor.style.transform = `translateX(${this.x(time)}px)`
    if (!isLit && this.isLit === false) return
    this.isLit = isLit
    this.svg.classList.toggle("playing", isLit)
    this.cursor.classList.toggle("playing", isLit)
    if (this.timing.states) return
    const lit = (row) => isLit && this.timing.isOn(row, time)
    this.mark("lit", lit)
    this.tracks.forEach((track, element) => track.classList.toggle("lit", this.timing.rowsOf[element].some(lit)))
  }

  showPointed(pointed) {
    if (pointed === this.pointed) return
    this.pointed = pointed
    this.mark("pointed", (row) => this.timing.element[row] === pointed)
    this.tracks.forEach((track, element) => track.classList.toggle("pointed", element === pointed))
  }

  showMarquee([t0, e0] = [0, 0], [t1, e1] = [0, 0]) {
    const box = {
      x: this.x(Math.min(t0, t1)),
      y: Math.min(e0, e1) * this.rowHeight,
      width: Math.abs(t1 - t0) * this.width,
      height: Math.abs(e1 - e0) * this.rowHeight,
    }
    for (const [name, value] of Object.entries(box)) this.marquee.setAttribute(name, value)
  }
}
