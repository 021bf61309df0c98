// The chain of arrows, on rings of level. It is the engine's, except while a pulse or the probe moves.

const MARGIN = 18
const HEAD = 7
const REACH = 20
// An arrow gets its element's number if it is this many pixels long.
const NAMED_FROM = 34

export function render({ model, el }) {
  const { live, shape } = tmlab
  const svg = shape("svg", { role: "img", "aria-label": "The elements' fields, head to tail", "data-testid": "phasors" }, el)
  const [scale, arrows] = [shape("g", { class: "scale" }, svg), shape("g", {}, svg)]
  const sum = shape("path", { class: "sum" }, svg)
  let [chain, frame, size, key] = [null, null, null, null]

  let places = []

  // The arrows are thin, so the pointer takes the nearest.
  svg.onpointermove = svg.onpointerdown = ({ clientX, clientY }) => {
    const { left, top } = svg.getBoundingClientRect()
    const away = places.slice(1).map(([x, y], n) => {
      const [x0, y0] = places[n]
      const along = (share) => Math.hypot(left + x0 + share * (x - x0) - clientX, top + y0 + share * (y - y0) - clientY)
      return Math.min(...[0.1, 0.3, 0.5, 0.7, 0.9].map(along))
    })
    const least = Math.min(...away)
    live.point(least < REACH ? away.indexOf(least) : null)
  }
  svg.onpointerleave = ({ pointerType }) => pointerType === "touch" || live.point(null)

  // The frame holds still until the chain leaves it or gets lost in it.
  function fit(points) {
    const [low, high] = [Math.min, Math.max].map((pick) => [0, 1].map((axis) => pick(...points.map((point) => point[axis]))))
    const pixels = Math.min(...[0, 1].map((axis) => (size[axis] - 2 * MARGIN) / Math.max(high[axis] - low[axis], 1e-9)))
    const holds = (point) => place(point).every((at, axis) => at >= MARGIN / 2 && at <= size[axis] - MARGIN / 2)
    if (frame && pixels < 2 * frame.pixels && points.every(holds)) return
    frame = { pixels: Math.max(1e-9, 0.85 * pixels), centre: low.map((value, axis) => (value + high[axis]) / 2) }
    drawScale(points.some((point) => point.some(Boolean)))
  }

  function place([x, y]) {
    return [size[0] / 2 + (x - frame.centre[0]) * frame.pixels, size[1] / 2 - (y - frame.centre[1]) * frame.pixels]
  }

  function drawScale(hasRings) {
    const [cx, cy] = place([0, 0])
    scale.replaceChildren()
    shape("path", { d: `M0 ${cy}H${size[0]}M${cx} 0V${size[1]}` }, scale)
    const [room, side] = cx > size[0] / 2 ? [cx, -1] : [size[0] - cx, 1]
    const outermost = 10 * Math.floor(2 * Math.log10((room - 30) / frame.pixels))
    for (let level = Math.min(outermost, 10); hasRings; level -= 10) {
      const r = frame.pixels * 10 ** (level / 20)
      if (!(r > 28)) break
      shape("circle", { cx, cy, r }, scale)
      shape("text", { x: cx + side * r, y: cy + (cy > size[1] - 24 ? -10 : 12) }, scale).textContent = `${level} dB`
    }
  }

  function outline([x0, y0], [x, y]) {
    const length = Math.hypot(x - x0, y - y0)
    const [dx, dy] = [x - x0, y - y0].map((part) => (part * Math.min(HEAD, length / 2)) / (length || 1))
    return `M${x0} ${y0}L${x} ${y}M${x - dx - dy / 2} ${y - dy + dx / 2}L${x} ${y}L${x - dx + dy / 2} ${y - dy - dx / 2}`
  }

  function paint() {
    const now = String([live.version, live.isPreviewing, live.probe, live.pointed])
    if (!chain || !size?.[0] || now === key) return
    key = now
    const terms = live.isPreviewing || chain.angle !== live.probe ? live.fields.phasors(chain.order, live.probe) : chain.terms
    const points = [[0, 0]]
    for (const [x, y] of terms) points.push([points.at(-1)[0] + x, points.at(-1)[1] + y])
    fit(points)
    while (arrows.children.length > terms.length) arrows.lastChild.remove()
    while (arrows.children.length < terms.length) shape("g", {}, arrows).append(shape("path", {}), shape("text", {}))
    places = points.map(place)
    terms.forEach((_, n) => {
      const [arrow, [x0, y0], [x, y]] = [arrows.children[n], places[n], places[n + 1]]
      const isNamed = Math.hypot(x - x0, y - y0) > NAMED_FROM || n === live.pointed || (live.selected.has(n) && live.selected.size < 9)
      arrow.setAttribute("class", `arrow ${n === live.pointed ? "pointed" : live.selected.has(n) ? "selected" : ""}`)
      arrow.firstChild.setAttribute("d", outline([x0, y0], [x, y]))
      arrow.lastChild.textContent = isNamed ? n + 1 : ""
      if (isNamed) arrow.lastChild.setAttribute("transform", `translate(${(x0 + x) / 2} ${(y0 + y) / 2 - 10})`)
    })
    sum.setAttribute("d", outline(places[0], places.at(-1)))
  }

  function adopt() {
    const before = chain
    chain = JSON.parse(model.chain)
    if (chain?.order !== before?.order) frame = null
    svg.style.color = chain?.colour
    key = null
    live.repaint()
  }

  const watcher = new ResizeObserver(([{ contentRect }]) => {
    ;[size, frame, key] = [[contentRect.width, contentRect.height], null, null]
    live.repaint()
  })
  watcher.observe(el)
  el.classList.add("phasors")
  model.on("chain", adopt)
  model.on("remove", live.follow(paint))
  adopt()
}
