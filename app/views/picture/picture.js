// The picture's behaviour: its tool bar, the probe, and what to paint on each frame.

// How many of the carrier's cycles stand for the millions in one period.
const CYCLES = 14
const FORMING_MS = 1400
const HELP =
  "The source feeds each antenna through a switch, and waves leave those that are on. " +
  "Choose a harmonic to see its beam alone. Drag in the waves to move the probe."
const PLANAR_HELP =
  "The array from above. A dot's size is what its switch passes, and a hue its phase. " +
  "Click an element, or drag a box, to select its pulses; Shift adds to them."

const { live, make } = tmlab
const channels = (colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16))

// What each switch passes, as [size from 0 to 1, phase or null for an on/off switch].
function switchStates({ timing }, time) {
  return timing.rowsOf.map((rows) => {
    const sum = (levels) => rows.reduce((total, row) => total + (levels?.[row] ?? 1) * timing.height(row, time), 0)
    if (timing.isPlain(rows[0])) return [Math.min(1, sum(null)), null]
    const [re, im] = [sum(timing.real), sum(timing.imag)]
    return [Math.min(1, Math.hypot(re, im)), Math.atan2(im, re)]
  })
}

// The same for a harmonic's excitations, against the strongest.
function excitationStates(fields, order) {
  const { re, im } = fields.excitations(order)
  const sizes = Array.from(re, (_, n) => Math.hypot(re[n], im[n]))
  const most = Math.max(1e-9, ...sizes)
  return sizes.map((size, n) => [size / most, Math.atan2(im[n], re[n])])
}

export function render({ model, el }) {
  const [bar, scene, ray] = [make("div", "toolbar"), make("div", "scene"), make("div", "ray")]
  const [sky, hardware] = [make("canvas", ""), make("canvas", "")]
  const menu = Object.assign(make("select", ""), { ariaLabel: "Waves shown", title: "All the waves as they are now, or one harmonic's alone." })
  const play = Object.assign(make("button", "icon"), { onclick: live.togglePlaying })
  const enlarge = make("button", "icon", "⤢")
  const handle = tmlab.probeHandle(angleAt)
  let [choice, size, colours, circuit, waves, formedAt] = [null, null, null, null, null, 0]
  // For a planar array: its drawing, and the box that is being dragged over it.
  let [plan, box] = [null, null]
  const painted = {}
  const title = make("h2", "")

  // Whether `parts` differ from those last given under this name.
  function changed(name, ...parts) {
    return painted[name] !== (painted[name] = String(parts))
  }

  function inScene({ clientX, clientY }) {
    const { left, top } = scene.getBoundingClientRect()
    return [clientX - left, clientY - top]
  }

  function angleAt(event) {
    const [x, y] = inScene(event)
    return (Math.atan2(x - circuit.sky.origin, circuit.sky.height - y) * 180) / Math.PI
  }

  // Takes on the page's colours and the room. Returns the size of its text.
  function prepare() {
    const style = getComputedStyle(scene)
    const names = ["lit", "off", "selected", "pointed", "muted", "font", "wave"]
    colours = Object.fromEntries(names.map((name) => [name, style.getPropertyValue(`--${name}`).trim()]))
    ;[hardware.width, hardware.height] = size.map((length) => Math.round(length * devicePixelRatio))
    return parseFloat(style.fontSize)
  }

  function cleared() {
    const context = tmlab.cleared(hardware)
    context.scale(devicePixelRatio, devicePixelRatio)
    return context
  }

  function paintPlan({ fields, time, selected, pointed }) {
    if (changed("plane", fields.plane.key) || !plan) [plan, painted.circuit] = [new Plan(fields.plane, ...size, prepare()), null]
    const states = choice.order === null ? switchStates(fields, time) : excitationStates(fields, choice.order)
    if (!changed("circuit", states, [...selected], "at", pointed, box)) return
    plan.draw(cleared(), states, (n) => (n === pointed ? colours.pointed : selected.has(n) ? colours.selected : null), colours, box)
    scene.dataset.pointed = pointed === null ? "" : pointed + 1
  }

  function chooseInPlan(event) {
    const [kept, one] = [event.shiftKey || event.ctrlKey || event.metaKey ? [...live.selected] : [], plan.elementAt(...box[1])]
    const isClick = Math.hypot(box[1][0] - box[0][0], box[1][1] - box[0][1]) < 5
    const found = isClick ? (one === null ? [] : [one]) : plan.within(...box)
    live.choose(isClick && kept.includes(one) ? kept.filter((n) => n !== one) : [...kept, ...found])
  }

  function layOut({ fields }) {
    const { position, elementField } = fields.timing
    if (waves?.fields !== fields && changed("array", position, elementField)) circuit = null
    if (circuit) return void (waves.fields = fields)
    circuit = new Circuit(position, ...size, prepare())
    if (changed("grid", painted.array, Object.values(circuit.sky))) waves = new Waves(fields, circuit.sky)
    Object.assign(sky, { width: waves.columns, height: waves.rows })
    sky.style.height = `${circuit.sky.height}px`
    waves.fields = fields
    painted.waves = painted.circuit = painted.probe = null
  }

  function paintWaves({ fields, time, version }) {
    const share = Math.min(1, (performance.now() - formedAt) / FORMING_MS)
    if (share < 1) live.repaint()
    if (!changed("waves", version, time, choice.order, share)) return
    const excitations = choice.order === null ? fields.switched(time) : fields.excitations(choice.order)
    const colour = new Map(choice.offered).get(choice.order) ?? colours.wave
    sky.getContext("2d").putImageData(waves.paint(excitations, channels(colour), CYCLES * time, share), 0, 0)
  }

  function paintCircuit({ fields, time, selected, pointed }) {
    const states = switchStates(fields, time)
    if (!changed("circuit", states, [...selected], "at", pointed)) return
    const colourOf = (n, isOn) => (n === pointed ? colours.pointed : selected.has(n) && selected.size < 9 ? colours.selected : isOn ? colours.lit : colours.off)
    circuit.draw(cleared(), states, colourOf, colours)
    scene.dataset.pointed = pointed === null ? "" : pointed + 1
    scene.dataset.closed = states.filter(([passed]) => passed > 0.5).length
  }

  function paintProbe({ probe }) {
    if (!changed("probe", probe)) return
    const { origin, height, width } = circuit.sky
    const [across, up] = [Math.sin((probe * Math.PI) / 180), Math.cos((probe * Math.PI) / 180)]
    const length = Math.min((width / 2 - 2.2 * circuit.em) / Math.abs(across), (height - circuit.em) / up)
    Object.assign(ray.style, { width: `${length}px`, transform: `translate(${origin}px, ${height}px) rotate(${probe - 90}deg)` })
    handle.show(origin + length * across, height - length * up, choice.fromAxis)
  }

  function paint() {
    if (!choice || !(size?.[1] > 40)) return
    const isPlanar = Boolean(live.fields.plane)
    if (changed("kind", isPlanar)) {
      circuit = plan = null
      scene.classList.toggle("planar", isPlanar)
      title.textContent = isPlanar ? "Layout" : "Antenna"
      title.title = hardware.ariaLabel = isPlanar ? PLANAR_HELP : HELP
    }
    for (const step of isPlanar ? [paintPlan] : [layOut, paintWaves, paintCircuit, paintProbe]) step(live)
    if (!changed("playing", live.isPlaying)) return
    play.classList.toggle("playing", live.isPlaying)
    play.title = play.ariaLabel = live.isPlaying ? "Stop the sweep" : "Start the sweep"
  }

  function adopt() {
    const before = choice
    choice = JSON.parse(model.choice)
    if (!choice) return
    if (before && choice.order !== null && choice.order !== before.order && live.isPlaying) formedAt = performance.now()
    const named = (order) => (order ? `h = ${order > 0 ? "+" : ""}${order}` : "Carrier")
    menu.replaceChildren(new Option("All, now", ""), ...choice.offered.map(([order]) => new Option(named(order), order)))
    menu.value = choice.order ?? ""
    enlarge.title = enlarge.ariaLabel = choice.enlarged ? "Shrink the picture" : "Enlarge the picture"
    live.watch(el, choice.enlarged)
    circuit = plan = null
  }

  menu.onchange = () => tmlab.send({ kind: "picture-harmonic", order: menu.value === "" ? null : Number(menu.value) })
  enlarge.onclick = () => tmlab.send({ kind: "picture-size", enlarged: !choice?.enlarged })
  enlarge.classList.add("enlarge")
  scene.onpointerdown = (event) => {
    if (event.button === 0 && (plan || inScene(event)[1] < circuit?.sky.height - 4)) scene.setPointerCapture(event.pointerId)
    if (plan && event.button === 0) box = [inScene(event), inScene(event)]
    scene.onpointermove(event)
  }
  scene.onpointermove = (event) => {
    if (plan) live.point(plan.elementAt(...inScene(event)))
    if (box) box[1] = inScene(event)
    if (box) live.repaint()
    if (!circuit) return
    if (scene.hasPointerCapture(event.pointerId)) live.moveProbe(angleAt(event))
    else live.point(circuit.elementAt(...inScene(event)))
  }
  scene.onpointerup = (event) => plan && box && chooseInPlan(event)
  scene.onlostpointercapture = () => {
    box = null
    live.repaint()
  }
  scene.onpointerleave = ({ pointerType }) => pointerType === "touch" || live.point(null)
  scene.dataset.testid = "array-picture"
  hardware.role = "img"
  bar.append(title, menu, play, enlarge)
  scene.append(sky, hardware, ray, handle)
  el.classList.add("picture")
  el.append(bar, scene)

  new ResizeObserver(([{ contentRect }]) => {
    ;[size, circuit, plan] = [[contentRect.width, contentRect.height], null, null]
    live.repaint()
  }).observe(scene)
  model.on("choice", adopt)
  live.follow(paint)
  adopt()
}
