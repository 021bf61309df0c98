// What moves at every frame: the timing under a drag, the cursor that sweeps the period, the probe,
// and the element under the pointer.

import { Fields } from "../physics/fields.js"
import { Figures } from "../physics/figures.js"
import { clamp } from "../physics/table.js"
import { changeDisplay, display, followDisplay } from "./display.js"
import { events, feeds } from "./host.js"
import { recall, store } from "./memory.js"
/** @import { Timing } from "../physics/timing.js" */
/** @typedef {(fields: Fields, figures: Figures) => void} Painter */

const PERIOD_MS = 8000
// The small picture may run all day, so it takes only every other frame of a usual screen.
const IDLE_FRAME_MS = 28
// A paced painter that took longer than this rests for three times as long as it took.
const QUICK_MS = 6
export const SHOWING_THE_PROBE = ["Probe", "Phasors", "Bearing", "OFDM", "u-v", "3D"]

/** @type {Set<Painter>} */
const painters = new Set()
/** @type {Set<unknown>} */
const watchers = new Set()
let lastEdit = 0, lastDrawn = 0, isDirty = false, isFrameDue = false
/** @type {number | null} */
let lastFrameAt = null

/** @param {number} now */
function paint(now) {
  isFrameDue = live.isPlaying
  if (isFrameDue) requestAnimationFrame(paint)
  const elapsed = Math.min(now - (lastFrameAt ?? now), 200)
  if (!isDirty && !live.isWatched && lastFrameAt !== null && elapsed < IDLE_FRAME_MS) return
  if (live.isPlaying) live.time = (live.time + elapsed / PERIOD_MS) % 1
  lastFrameAt = live.isPlaying ? now : null
  isDirty = false
  const { fields, figures } = live
  if (fields && figures) for (const painter of painters) painter(fields, figures)
}

function retimed() {
  live.figures = live.fields && new Figures(live.fields)
  live.version += 1
  live.repaint()
}

export const live = {
  fields: /** @type {Fields | null} */ (null),
  figures: /** @type {Figures | null} */ (null),
  /** Counts the changes of the timing, so that a painter can tell that it has nothing to do. */
  version: 0,
  /** The cursor's place in the period. */
  time: 0,
  isPlaying: Boolean(recall("playing") ?? !matchMedia("(prefers-reduced-motion: reduce)").matches),
  /** The elements, from 0, that are selected in the editor, and the one that is pointed at. */
  selected: /** @type {Set<number>} */ (new Set()),
  pointed: /** @type {number | null} */ (null),
  /** Whether the pointer or a key still holds a pulse. */
  isHeld: false,

  /** From the first move of a drag until the engine's feeds have caught up with its last. */
  get isPreviewing() {
    return live.isHeld || lastDrawn < lastEdit
  },

  /** One of the engine's feeds, while it is of the timing on screen. @param {string} name */
  exact(name) {
    return live.isPreviewing ? undefined : feeds[name]
  },

  /** Whether a view is open whose subject is the sweep. */
  get isWatched() {
    return watchers.size > 0
  },

  /** @param {unknown} view @param {boolean} isWatching */
  watch(view, isWatching) {
    if (isWatching) watchers.add(view)
    else watchers.delete(view)
  },

  repaint() {
    isDirty = true
    if (!isFrameDue) requestAnimationFrame(paint)
    isFrameDue = true
  },

  /** Has `painter` called on each frame in which anything may have changed. @param {Painter} painter */
  follow(painter) {
    painters.add(painter)
    live.repaint()
  },

  /** The same for one that may be slow on a large array, and must not hold a drag up. @param {Painter} painter */
  followPaced(painter) {
    let restsUntil = 0
    live.follow((fields, figures) => {
      const began = performance.now()
      if (live.isHeld && began < restsUntil) return live.repaint()
      painter(fields, figures)
      const took = performance.now() - began
      restsUntil = took > QUICK_MS ? began + 4 * took : 0
    })
  },

  /** An element's [width, height], kept up to date. Both are 0 while it is hidden. @param {Element} node */
  sizeOf(node) {
    const size = [0, 0]
    new ResizeObserver(([{ contentRect }]) => {
      Object.assign(size, [contentRect.width, contentRect.height])
      live.repaint()
    }).observe(node)
    return size
  },

  /** @param {Timing} timing */
  show(timing) {
    live.fields = new Fields(timing, live.fields)
    retimed()
  },

  /** @param {number} number The edit's place among the messages to the host. @param {boolean} isHeld */
  edited(number, isHeld) {
    lastEdit = number
    live.isHeld = isHeld
    retimed()
  },

  /** @param {number} number How many messages the engine's feeds have the outcome of. */
  drawn(number) {
    lastDrawn = number
    live.repaint()
  },

  /** @param {Set<number>} elements */
  select(elements) {
    live.selected = elements
    live.repaint()
  },

  /** Asks the editor to select these elements. @param {number[]} elements */
  choose(elements) {
    events.dispatchEvent(new CustomEvent("choose", { detail: elements }))
  },

  /** @param {number | null} element */
  point(element) {
    if (element === live.pointed) return
    live.pointed = element
    live.repaint()
  },

  /** @param {number} time */
  setCursor(time, isPlaying = false) {
    Object.assign(live, { time, isPlaying })
    live.repaint()
  },

  togglePlaying() {
    live.setCursor(live.time, !live.isPlaying)
    store("playing", live.isPlaying)
  },

  /** The lower card turns to what the probe receives, unless a lesson has chosen what it shows. @param {number} angle */
  moveProbe(angle) {
    const probe_deg = Math.round(2 * clamp(angle, -90, 90)) / 2
    if (probe_deg === display.probe_deg || !Number.isFinite(probe_deg)) return
    const isFixed = document.documentElement.matches('[data-hides~="tabs"]')
    if (!isFixed && !SHOWING_THE_PROBE.includes(display.detail)) changeDisplay({ detail: "Probe" })
    changeDisplay({ probe_deg }, "probe")
  },
}

followDisplay(live.repaint)
