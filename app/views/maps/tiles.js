// A u-v map for each harmonic. Dragging across one turns the cut, and takes the probe there.

const HELP =
  "Inside the circle are all directions in front of the array, with broadside in the middle. Drag to turn the cut. " +
  "+ is the peak, ◇ the highest sidelobe, × a null or a jammer, and a dotted outline a goal's main region."
const GAP = 6
const OUT_OF_SIGHT = 110

export function render({ model, el }) {
  const [tiles, status, side] = [make("div", "tiles"), make("div", "status"), make("div", "side")]
  const pixels = make("canvas", "")
  let [scene, size, room, key, dragged] = [null, 0, null, null, null]

  // The most room for each, with a line of text over it.
  function layOut() {
    if (!scene || !room) return
    const [count, line] = [scene.harmonics.length, 1.4 * parseFloat(getComputedStyle(el).fontSize)]
    const fitted = (columns) => Math.min((room.width + GAP) / columns, (room.height + GAP) / Math.ceil(count / columns) - line) - GAP
    const columns = Array.from({ length: count }, (_, i) => i + 1).reduce((best, each) => (fitted(each) > fitted(best) ? each : best))
    size = Math.max(20, Math.floor(fitted(columns)))
    tiles.style.gridTemplateColumns = `repeat(${columns}, ${size}px)`
    key = null
    live.repaint()
  }

  function placeOf({ currentTarget, clientX, clientY }) {
    const [box, reach] = [currentTarget.getBoundingClientRect(), live.fields.plane.sines.at(-1)]
    return [reach * ((2 * (clientX - box.left)) / box.width - 1), reach * (1 - (2 * (clientY - box.top)) / box.height)]
  }

  function point(event, index) {
    const { fields } = live
    if (!fields.plane) return
    const [u, v] = placeOf(event)
    const [theta, phi] = [Math.asin(Math.min(1, Math.hypot(u, v))) / DEGREE, (Math.round(Math.atan2(v, u) / DEGREE) + 360) % 360]
    const { order, name } = scene.harmonics[index]
    const level = 10 * Math.log10(fields.plane.powerAt(fields.excitations(order), u, v) / fields.peakPower())
    const reading = Math.hypot(u, v) > 1 ? "out of sight, so nothing radiates" : `θ ${theta.toFixed(0)}°, φ ${phi}°, ${name}: ${level > -200 ? `${level.toFixed(1)} dB` : "nothing"}`
    status.textContent = `u ${u.toFixed(2)}, v ${v.toFixed(2)}: ${reading}`
    if (!event.currentTarget.hasPointerCapture(event.pointerId)) return
    dragged = phi
    live.showProbe(Math.round(theta))
    tmlab.send({ kind: "cut", phi, angle: Math.round(theta), gesture: "cut" })
  }

  function describe() {
    status.textContent = "u = sin θ cos φ across, v = sin θ sin φ up"
  }

  function newTile(index) {
    const [tile, canvas] = [make("div", "tile"), make("canvas", "")]
    tile.append(make("div", "name"), canvas)
    Object.assign(canvas, { role: "img", title: HELP, onpointerleave: describe })
    canvas.onpointermove = (event) => point(event, index)
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId)
      point(event, index)
    }
    return tile
  }

  function shaded(order) {
    const { size: count, sines } = live.fields.plane
    const [levels, image] = [live.fields.map(order), new ImageData(count, count)]
    for (let j = 0, at = 0; j < count; j++) {
      for (let i = 0, to = 4 * count * (count - 1 - j); i < count; i++, at++, to += 4) {
        const colour = SHADES[shadeOf(levels[at], scene)]
        image.data[to] = colour[0], image.data[to + 1] = colour[1], image.data[to + 2] = colour[2], image.data[to + 3] = 255
      }
    }
    Object.assign(pixels, { width: count, height: count }).getContext("2d").putImageData(image, 0, 0)
    return sines.at(-1)
  }

  function paintTile(canvas, { order, peak, sidelobe, regions, nulls }, phi, paper) {
    const [context, reach] = [blank(canvas, size, size), shaded(order)]
    const radius = size / 2 / reach
    const at = ([u, v]) => [size / 2 + radius * u, size / 2 - radius * v]
    const circle = ([x, y], r, path = new Path2D()) => (path.arc(x, y, r, 0, 2 * Math.PI), path)
    const line = (points) => new Path2D(`M${points.map(at).join("L")}`)
    const stroke = (path, strokeStyle, lineWidth, dashes = []) => {
      Object.assign(context, { strokeStyle, lineWidth }).setLineDash(dashes)
      context.stroke(path)
    }
    context.drawImage(pixels, 0.5, 0.5, pixels.width - 1, pixels.height - 1, 0, 0, size, size)
    Object.assign(context, { fillStyle: paper, globalAlpha: 1 - OUT_OF_SIGHT / 255 })
    context.fill(circle(at([0, 0]), radius, new Path2D(`M0 0H${size}V${size}H0ZM${at([1, 0])}`)), "evenodd")
    context.globalAlpha = 1
    stroke(circle(at([0, 0]), radius), "#fff", 1.5)
    const along = (sine) => [sine * Math.cos(phi * DEGREE), sine * Math.sin(phi * DEGREE)]
    stroke(line([along(-1), along(1)]), "#fffa", 1, [4, 3])
    for (const region of regions) stroke(line(region), "#fff", 1.2, [2, 2])
    for (const [x, y] of nulls.map(at)) stroke(new Path2D(`M${x - 4} ${y - 4}l8 8m0 -8l-8 8`), "#ff5c85", 2)
    if (peak && !live.isPreviewing) stroke(new Path2D(`M${at(peak)}m-4 0h8m-4 -4v8`), "#000", 1.2)
    if (sidelobe && !live.isPreviewing) stroke(new Path2D(`M${at(sidelobe)}m-4 0l4 -4l4 4l-4 4z`), "#000", 1.2)
    stroke(circle(at(along(Math.sin(live.probe * DEGREE))), 4.5), "#fff", 1.5)
  }

  function paint({ fields, version, probe, isPreviewing }) {
    if (!scene || !size || !fields.plane) return
    if (dragged === fields.timing.phi && tmlab.isIdle()) dragged = null
    const phi = dragged ?? fields.timing.phi
    if (key === (key = String([version, probe, phi, isPreviewing]))) return
    const paper = getComputedStyle(el).getPropertyValue("--card")
    scene.harmonics.forEach((harmonic, index) => paintTile(tiles.children[index].lastChild, harmonic, phi, paper))
    el.dispatchEvent(new Event("tm-map-painted", { bubbles: true, composed: true }))
  }

  function adopt() {
    const before = scene
    if (!(scene = JSON.parse(model.scene))) return
    while (tiles.children.length > scene.harmonics.length) tiles.lastChild.remove()
    while (tiles.children.length < scene.harmonics.length) tiles.append(newTile(tiles.children.length))
    scene.harmonics.forEach(({ order, name, colour, level }, index) => {
      const [caption, canvas] = tiles.children[index].children
      caption.replaceChildren(make("b", "", name), `: ${level.replace(" dB", "")}`, make("span", "unit", level.endsWith("dB") ? " dB" : ""))
      caption.style.setProperty("--colour", colour)
      canvas.dataset.testid = `map-${order}`
      canvas.ariaLabel = `${name} over u and v, with a peak of ${level}`
    })
    if (scene.floor !== before?.floor || scene.top !== before.top) side.replaceChildren(colourKey(scene))
    layOut()
  }

  el.classList.add("disc")
  el.append(tiles, side, status)
  describe()
  new ResizeObserver(([{ contentRect }]) => {
    room = contentRect
    layOut()
  }).observe(tiles)
  model.on("scene", adopt)
  model.on("remove", live.follow(paint))
  adopt()
}
