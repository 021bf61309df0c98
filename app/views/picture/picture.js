// The array itself: a line's feed, switches and waves, or a plane's layout.

import { harmonicColour } from "../../browser/colours.js"
import { display } from "../../browser/display.js"
import { blank, changeDetector, fontSize, make, placeIn, setAttributes, styleOf, withTestId } from "../../browser/dom.js"
import { live } from "../../browser/live.js"
import { scene as lessonScene } from "../../browser/screen.js"
import { orderName } from "../../browser/words.js"
import { DEGREE } from "../../physics/table.js"
import { Waves } from "../../physics/waves.js"
import { ProbeHandle } from "../probe/handle.js"
import { Circuit } from "./circuit.js"
import { Plan } from "./layout.js"
import { brightest, paintWaves } from "./sky.js"
import { pictureOrder, toolbar } from "./toolbar.js"
/** @import { Fields } from "../../physics/fields.js" */
/** @import { Look, Passed } from "./circuit.js" */

// How many of the carrier's cycles stand for the millions in one period.
const CYCLES = 14
const FORMING_MS = 1400
const HELP =
  "The source feeds each antenna through a switch, and waves leave those that are on. " +
  "Choose a harmonic to see its beam alone. Drag in the waves to move the probe."
const PLANAR_HELP =
  "The array from above. A dot's size is what its switch passes, and its shade the phase. " +
  "Click an element, or drag a box, to select its pulses; Shift adds to them."

/** @param {Fields} fields @param {number} time @returns {Passed[]} */
function switchStates({ timing }, time) {
  return timing.rowsOf.map(([row], element) => {
    const [re, im] = timing.level(element, time)
    return { size: Math.min(1, Math.hypot(re, im)), phase: timing.isPlain(row) ? null : Math.atan2(im, re) }
  })
}

/** The same for a harmonic's excitations, against the strongest. @param {Fields} fields @param {number} order @returns {Passed[]} */
function excitationStates(fields, order) {
  const { re, im } = fields.excitations(order)
  const sizes = Array.from(re, (_, n) => Math.hypot(re[n], im[n]))
  const most = Math.max(1e-9, ...sizes)
  return sizes.map((size, n) => ({ size: size / most, phase: Math.atan2(im[n], re[n]) }))
}

/** @param {HTMLElement} card */
export function mountPicture(card) {
  const [title, scene, sky, hardware] = [make("h2"), withTestId(make("div", "scene"), "array-picture"), make("canvas", "sky"), make("canvas")]
  scene.append(sky, hardware)
  card.append(toolbar(title), scene)
  const [size, handle] = [live.sizeOf(scene), new ProbeHandle(scene, angleAt)]
  const [isOtherArray, isOtherRoom, isOtherOrder, isRetimed, areOtherWaves, areOtherStates, isProbeMoved] = Array.from({ length: 7 }, changeDetector)
  /** @type {Circuit | Plan | null} */
  let drawing = null
  /** @type {{waves: Waves, image: ImageData} | null} */
  let grid = null
  /** @type {number[][] | null} The box that is being dragged over a layout. */
  let box = null
  let look = /** @type {Look & {wave: string}} */ ({}), layout = 0, full = 1, formedAt = 0
  /** @type {Fields | null} */
  let laidOutFor = null

  /** @param {MouseEvent} event */
  function angleAt(event) {
    const [x, y] = placeIn(scene, event)
    return drawing instanceof Circuit ? Math.atan2(x - drawing.sky.origin, drawing.sky.height - y) / DEGREE : 0
  }

  /** @param {Fields} fields */
  function layOut(fields) {
    const { plane, table } = fields
    const isNewArray = fields !== laidOutFor && isOtherArray(plane?.key ?? String([table.position, table.elementField]))
    laidOutFor = fields
    if (!isOtherRoom(size, display.dark, display.presenting) && !isNewArray) return
    layout += 1
    look = /** @type {typeof look} */ (Object.fromEntries(["bar", "off", "marked", "muted", "card", "font", "wave"].map((name) => [name, styleOf(scene, name)])))
    drawing = plane ? new Plan(plane, size, fontSize(scene)) : new Circuit(table.position, size, fontSize(scene))
    Object.assign(title, { textContent: plane ? "Layout" : "Antenna", title: plane ? PLANAR_HELP : HELP })
    setAttributes(hardware, { role: "img", "aria-label": title.title })
    scene.classList.toggle("planar", Boolean(plane))
    if (!(drawing instanceof Circuit)) return
    const waves = new Waves(fields, drawing.sky)
    grid = { waves, image: new ImageData(waves.columns, waves.rows) }
    Object.assign(sky, { width: waves.columns, height: waves.rows })
    sky.style.height = `${drawing.sky.height}px`
  }

  /** @param {Fields} fields @param {Circuit} circuit */
  function paintSky(fields, { sky: { origin, height, width }, em }) {
    const order = pictureOrder()
    if (isOtherOrder(order) && order !== null && live.isPlaying) formedAt = performance.now()
    const share = formedAt ? Math.min(1, (performance.now() - formedAt) / FORMING_MS) : 1
    if (share < 1) live.repaint()
    if (grid && areOtherWaves(layout, live.version, live.time, order, share)) {
      const { waves, image } = grid
      if (isRetimed(layout, live.version)) full = brightest(waves.field("main", fields.excitations(fields.reference)))
      const field = waves.field("shown", order === null ? fields.switched(live.time) : fields.excitations(order))
      paintWaves(image, waves, field, { full, colour: order === null ? look.wave : harmonicColour(order), turn: CYCLES * live.time, share })
      sky.getContext("2d")?.putImageData(image, 0, 0)
    }
    const isWanted = lessonScene.shown?.includes("probe") ?? true
    if (!isProbeMoved(layout, display.probe_deg, display.from_axis, isWanted)) return
    const [across, up] = [Math.sin(display.probe_deg * DEGREE), Math.cos(display.probe_deg * DEGREE)]
    const length = Math.min((width / 2 - 2.2 * em) / Math.abs(across), (height - em) / up)
    handle.show([origin, height], [origin + length * across, height - length * up], isWanted)
  }

  live.follow((fields) => {
    live.watch(card, size[1] > 40 && display.filled === card.id)
    if (size[1] <= 40) return
    layOut(fields)
    const [{ selected, pointed }, order] = [live, pictureOrder()]
    // Where a lesson leaves the menu out, this says what the picture shows.
    title.dataset.shows = order === null ? "" : `: ${order ? orderName(order) : "carrier"}`
    if (drawing instanceof Circuit) paintSky(fields, drawing)
    const states = fields.plane && order !== null ? excitationStates(fields, order) : switchStates(fields, live.time)
    if (!areOtherStates(layout, states, [...selected], pointed, box)) return
    const context = blank(hardware, size)
    drawing?.draw(context, states, (n) => n === pointed || (selected.has(n) && (selected.size < 9 || Boolean(fields.plane))), look)
    if (box) Object.assign(context, { strokeStyle: look.marked, lineWidth: 1 }).strokeRect(box[0][0], box[0][1], box[1][0] - box[0][0], box[1][1] - box[0][1])
    scene.dataset.pointed = pointed === null ? "" : String(pointed + 1)
    scene.dataset.closed = String(states.filter((state) => state.size > 0.5).length)
  })

  /** @param {PointerEvent} event */
  function move(event) {
    const place = placeIn(scene, event)
    if (box) box[1] = place
    if (!box && scene.hasPointerCapture(event.pointerId)) live.moveProbe(angleAt(event))
    else live.point(drawing?.elementAt(place) ?? null)
    live.repaint()
  }

  scene.onpointermove = move
  scene.onpointerdown = (event) => {
    const place = placeIn(scene, event)
    if (event.button === 0 && drawing instanceof Plan) box = [place, place]
    if (event.button === 0 && (box || (drawing instanceof Circuit && !handle.node.hidden && place[1] < drawing.sky.height - 4))) scene.setPointerCapture(event.pointerId)
    move(event)
  }
  scene.onpointerup = ({ shiftKey, ctrlKey, metaKey }) => {
    if (!box || !(drawing instanceof Plan)) return
    const [kept, one] = [shiftKey || ctrlKey || metaKey ? [...live.selected] : [], drawing.elementAt(box[1])]
    if (Math.hypot(box[1][0] - box[0][0], box[1][1] - box[0][1]) >= 5) live.choose([...kept, ...drawing.within(box)])
    else live.choose(one === null || kept.includes(one) ? kept.filter((n) => n !== one) : [...kept, one])
  }
  scene.onlostpointercapture = () => {
    box = null
    live.repaint()
  }
  scene.onpointerleave = ({ pointerType }) => pointerType === "touch" || live.point(null)
}
