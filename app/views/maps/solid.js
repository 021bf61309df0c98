// One harmonic's pattern as a solid over the array, whose radius is the level in dB. Drag to turn it.

const [RINGS, SPOKES] = [45, 120]
const TURN_A_PIXEL = 0.5
const TURN_A_KEY = 10

export function render({ model, el }) {
  const [box, canvas, side, status] = [make("div", "solid"), make("canvas", ""), make("div", "side"), make("div", "status")]
  const menu = Object.assign(make("select", ""), { ariaLabel: "Harmonic in 3D" })
  const view = { azimuth: 30, elevation: 25 }
  let [scene, size, key, mesh, from] = [null, null, null, null, null]

  // Each corner's place and shade, ring after ring from the top.
  function shape(order) {
    const { plane } = live.fields
    const [excitations, peak] = [live.fields.excitations(order), live.fields.peakPower()]
    const corners = []
    for (let ring = 0; ring <= RINGS; ring++) {
      const [out, up] = [Math.sin((ring / RINGS) * 90 * DEGREE), Math.cos((ring / RINGS) * 90 * DEGREE)]
      for (let spoke = 0; spoke < SPOKES; spoke++) {
        const [u, v] = [Math.cos, Math.sin].map((part) => out * part((spoke / SPOKES) * 360 * DEGREE))
        const level = 10 * Math.log10(plane.powerAt(excitations, u, v) / peak + 1e-30)
        const radius = Math.max(0, 1 - level / scene.floor)
        corners.push({ place: [radius * u, radius * v, radius * up], shade: shadeOf(level, scene), radius })
      }
    }
    return corners
  }

  // To pixels, with a depth that grows towards the viewer.
  function projector(reach) {
    const [a, e] = [view.azimuth * DEGREE, view.elevation * DEGREE]
    const [cosA, sinA, cosE, sinE] = [Math.cos(a), Math.sin(a), Math.cos(e), Math.sin(e)]
    const [above, below] = [1.16, Math.max(0.3, 1.05 * sinE)]
    const scale = Math.min(size[0] / 2.2, size[1] / (above + below)) / reach
    const origin = size[1] / 2 + ((above - below) / 2) * scale * reach
    return ([x, y, z]) => {
      const near = x * cosA + y * sinA
      return [size[0] / 2 + scale * (y * cosA - x * sinA), origin - scale * (z * cosE - near * sinE), scale * (near * cosE + z * sinE)]
    }
  }

  function drawGround(context, project, reach) {
    const style = getComputedStyle(el)
    const [ink, { x, y }] = [style.getPropertyValue("--muted"), live.fields.plane]
    const path = (points) => new Path2D(`M${points.map((point) => project(point).slice(0, 2)).join("L")}`)
    Object.assign(context, { strokeStyle: ink, fillStyle: ink, font: `${style.fontSize} ${style.fontFamily}`, textAlign: "center", textBaseline: "middle" })
    context.globalAlpha = 0.5
    context.stroke(path(Array.from({ length: 73 }, (_, i) => [0.9 * reach * Math.cos(5 * i * DEGREE), 0.9 * reach * Math.sin(5 * i * DEGREE), 0])))
    const [middle, extent] = [(values) => (Math.max(...values) + Math.min(...values)) / 2, (values) => Math.max(...values) - Math.min(...values)]
    const [x0, y0, step] = [middle(x), middle(y), (1.2 * reach) / (Math.max(extent(x), extent(y)) || 1)]
    x.forEach((_, n) => context.fillRect(...project([step * (x[n] - x0), step * (y[n] - y0), 0]).slice(0, 2).map((at) => at - 1.5), 3, 3))
    context.globalAlpha = 1
    ;["x", "y", "z"].forEach((name, axis) => {
      const tip = (length) => [0, 1, 2].map((each) => (each === axis) * length * reach * (axis === 2 ? 1.1 : 1))
      context.stroke(path([[0, 0, 0], tip(0.96)]))
      context.fillText(name, ...project(tip(1.02)).slice(0, 2))
    })
  }

  function drawSolid(context, project) {
    const [points, faces] = [mesh.corners.map(({ place }) => project(place)), []]
    for (let at = 0; at < RINGS * SPOKES; at++) {
      const next = at + 1 - ((at + 1) % SPOKES ? 0 : SPOKES)
      const ring = [at, next, next + SPOKES, at + SPOKES]
      if (ring.some((corner) => mesh.corners[corner].radius > 0.02)) faces.push({ ring, depth: ring.reduce((sum, corner) => sum + points[corner][2], 0) })
    }
    for (const { ring } of faces.sort((one, other) => one.depth - other.depth)) {
      const [a, b, c, d] = ring.map((corner) => points[corner])
      // A face is darker as it turns from the viewer.
      const [p, q] = [[a, c], [b, d]].map(([one, other]) => other.map((part, axis) => part - one[axis]))
      const normal = [p[1] * q[2] - p[2] * q[1], p[2] * q[0] - p[0] * q[2], p[0] * q[1] - p[1] * q[0]]
      const light = 0.68 + (0.32 * Math.abs(normal[2])) / (Math.hypot(...normal) || 1)
      const colour = SHADES[ring.reduce((sum, corner) => sum + mesh.corners[corner].shade, 0) >> 2]
      context.fillStyle = context.strokeStyle = `rgb(${colour.map((part) => Math.round(part * light))})`
      context.beginPath()
      for (const [x, y] of [a, b, c, d]) context.lineTo(x, y)
      context.closePath()
      context.fill()
      context.stroke()
    }
  }

  function paint({ fields, version }) {
    if (!scene || !size?.[1] || !fields.plane) return
    const shaped = String([version, menu.value, scene.floor, scene.top])
    if (key === (key = String([shaped, view.azimuth, view.elevation, size, scene.dark]))) return
    if (mesh?.shaped !== shaped) mesh = { shaped, corners: shape(Number(menu.value)) }
    const reach = mesh.corners.reduce((most, { radius }) => Math.max(most, radius), 1)
    const [context, project] = [blank(canvas, ...size), projector(reach)]
    drawGround(context, project, reach)
    drawSolid(context, project)
    canvas.dataset.azimuth = Math.round(view.azimuth)
  }

  function turn(across, up) {
    view.azimuth = (view.azimuth - across + 360) % 360
    view.elevation = Math.min(90, Math.max(0, view.elevation + up))
    live.repaint()
  }

  function adopt() {
    const [before, chosen] = [scene, menu.value]
    if (!(scene = JSON.parse(model.scene))) return
    const orders = scene.harmonics.map(({ order }) => String(order))
    if (String(orders) !== String([...menu.options].map(({ value }) => value))) {
      menu.replaceChildren(...scene.harmonics.map(({ order, name }) => new Option(name, order)))
    }
    const first = scene.main === before?.main ? chosen : null
    menu.value = [first, String(scene.main), orders[0]].find((order) => orders.includes(order))
    if (scene.floor !== before?.floor || scene.top !== before.top) side.replaceChildren(colourKey(scene))
    live.repaint()
  }

  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId)
    from = event
  }
  canvas.onpointermove = (event) => {
    if (!canvas.hasPointerCapture(event.pointerId)) return
    turn(TURN_A_PIXEL * (event.clientX - from.clientX), TURN_A_PIXEL * (event.clientY - from.clientY))
    from = event
  }
  canvas.onkeydown = (event) => {
    const step = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key]
    if (!step) return
    event.preventDefault()
    turn(...step.map((part) => part * TURN_A_KEY))
  }
  Object.assign(canvas, { tabIndex: 0, role: "img", ariaLabel: "The pattern in three dimensions. Drag, or use the arrow keys, to turn it." })
  canvas.dataset.testid = "pattern-3d"
  menu.onchange = live.repaint
  status.textContent = "Drag to turn it. The radius is the level in dB, and the dots are the elements."
  box.append(canvas)
  box.appendChild(make("div", "toolbar")).append(menu)
  el.classList.add("disc")
  el.append(box, side, status)
  new ResizeObserver(([{ contentRect }]) => {
    size = [contentRect.width, contentRect.height]
    live.repaint()
  }).observe(box)
  model.on("scene", adopt)
  model.on("remove", live.follow(paint))
  adopt()
}
