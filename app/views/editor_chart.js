// The editor's drawing: an SVG with a line of bars for each element, over a time axis.

const LEFT = 44
const RIGHT = 12
const LEAST_ROW = 9
const MOST_ROW = 44
// A multi-level pulse's colour tells its phase: 0°, 90°, 180°, 270°.
const PHASE_COLOURS = ["var(--bar)", "#1B9E9E", "#B58900", "#C2455F"]

function shape(tag, attributes, parent) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag)
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value)
  parent?.append(node)
  return node
}

class Chart {
  constructor() {
    this.scroller = tmlab.make("div", "scroller")
    this.svg = shape("svg", {}, this.scroller)
    this.axis = shape("svg", { class: "axis" })
    this.bars = []
  }

  x(time) {
    return LEFT + time * this.width
  }

  // A pointer event's place, as a time and as a height in elements.
  locate(event) {
    const box = this.svg.getBoundingClientRect()
    return [(event.clientX - box.left - LEFT) / this.width, (event.clientY - box.top) / this.rowHeight]
  }

  // Lays everything out again only if the room or the pulses' ownership has changed.
  show(timing) {
    this.timing = timing
    const { clientWidth, clientHeight } = this.scroller
    const lanes = timing.lanes()
    const fontSize = parseFloat(getComputedStyle(this.scroller).fontSize)
    const key = JSON.stringify([clientWidth, clientHeight, fontSize, timing.period, timing.rowsOf, lanes])
    if (key !== this.key) {
      this.key = key
      this.width = Math.max(50, clientWidth - LEFT - RIGHT)
      this.rowHeight = clamp(clientHeight / timing.rowsOf.length, LEAST_ROW, MOST_ROW)
      this.build(lanes, fontSize, clientHeight)
    }
    this.bars.forEach((_, row) => this.place(row))
  }

  build(lanes, fontSize, visibleHeight) {
    const { svg, timing, rowHeight } = this
    const height = Math.floor(rowHeight * timing.rowsOf.length)
    svg.replaceChildren()
    svg.setAttribute("height", height)
    const every = [1, 2, 5].find((step) => step * rowHeight >= fontSize + 1) ?? 5
    this.tracks = timing.rowsOf.map((_, element) => {
      const track = shape("g", { class: "track" }, svg)
      const y = element * rowHeight
      shape("rect", { x: LEFT, y: y + 0.5, width: this.width, height: rowHeight - 1 }, track)
      if ((element + 1) % every === 0) {
        shape("text", { x: LEFT - 6, y: y + rowHeight / 2 }, track).textContent = element + 1
      }
      return track
    })
    const turn = `translate(9 ${Math.min(height, visibleHeight) / 2}) rotate(-90)`
    shape("text", { class: "title", transform: turn }, svg).textContent = "Element"
    for (const time of [0.25, 0.5, 0.75]) {
      shape("line", { class: "rule", x1: this.x(time), x2: this.x(time), y2: height }, svg)
    }
    const pad = Math.max(1, rowHeight * 0.14)
    this.bars = Array.from(timing.element, (element, row) => {
      const lane = (rowHeight - 2 * pad) / lanes[row][1]
      const box = { y: element * rowHeight + pad + lanes[row][0] * lane, height: lane, rx: Math.min(2, lane / 4) }
      const group = shape("g", { class: "pulse", "data-row": row }, svg)
      const name = `pulse-${element + 1}-${timing.rowsOf[element].indexOf(row) + 1}`
      return [shape("rect", { ...box, "data-testid": name }, group), shape("rect", box, group)]
    })
    this.cursor = shape("line", { class: "cursor", y2: height, visibility: "hidden" }, svg)
    this.marquee = shape("rect", { class: "marquee" }, svg)
    this.axis.replaceChildren()
    for (const time of [0, 0.25, 0.5, 0.75, 1]) {
      shape("text", { x: this.x(time), y: "0.8em" }, this.axis).textContent = time
    }
    const title = shape("text", { x: this.x(0.5), y: "2em" }, this.axis)
    title.textContent = `Time (fraction of the period${timing.period})`
  }

  place(row) {
    const { timing } = this
    const pieces = timing.pieces(row)
    this.bars[row].forEach((bar, index) => {
      const [from, to] = pieces[index] ?? [0, 0]
      bar.setAttribute("x", this.x(from))
      bar.setAttribute("width", pieces[index] ? Math.max(index ? 0 : 3, (to - from) * this.width) : 0)
    })
    const { style } = this.bars[row][0].parentNode
    const plain = timing.isPlain(row)
    style.setProperty("--fill", plain ? "" : PHASE_COLOURS[(Math.round(timing.phase[row] / 90) + 4) % 4])
    style.opacity = plain ? "" : clamp(0.3 + timing.size[row], 0, 1)
  }

  mark(name, test) {
    this.bars.forEach(([bar], row) => bar.parentNode.classList.toggle(name, test(row)))
  }

  showCursor(time) {
    const playing = time !== null
    this.svg.classList.toggle("playing", playing)
    this.cursor.setAttribute("visibility", playing ? "visible" : "hidden")
    this.cursor.setAttribute("transform", `translate(${this.x(time ?? 0)})`)
    const lit = (row) => playing && this.timing.isOn(row, time)
    this.mark("lit", lit)
    this.tracks.forEach((track, element) => track.classList.toggle("lit", this.timing.rowsOf[element].some(lit)))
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
