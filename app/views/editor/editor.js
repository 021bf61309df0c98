// The editor's behaviour: pointer, keys and tool bar. Bars move at once; the server follows.

const EDGE_PIXELS = 7
const KEY_STEP = 0.01
const SNAPS = [0, 8, 16, 20, 32, 64, 100]
const HELP =
  "Drag a bar to shift it, or its edge to resize it. Shift-click or drag a box to select several. " +
  "Keys: ↑ ↓ select, ← → shift, Shift ← → resize, S split, A add, Delete remove."

const changedBy = (part) => ({ body: ["start"], end: ["duration"], start: ["start", "duration"] })[part]

export function render({ model, el }) {
  const chart = new Chart()
  const { scroller } = chart
  const overview = new Overview(scroller)
  const palette = new Palette()
  const status = tmlab.make("span", "status")
  const snap = tmlab.make("select", "")
  let timing = null
  let selected = new Set()
  let focus = 0
  let drag = null
  let keyGesture = { until: 0 }
  let held = null

  // The server's table is out of date until it has answered every edit, except that a drag's rows
  // can be carried over to it.
  function adopt() {
    const table = { ...model.antennas, ...model.table }
    if (!table.start || table.revision === timing?.revision || table.antennasAt !== table.sentAt) return
    const isSameShape = String(table.element) === String(timing?.element)
    if (drag && !isSameShape) abandon()
    if (timing && !drag?.apply && (held || !tmlab.isIdle())) return
    if (!isSameShape) selected = new Set()
    timing = new Timing(table)
    if (drag?.apply) takeHold()
    tmlab.live.show(timing)
    redraw()
  }

  // Also when a run or a control has changed the design under the pointer.
  function takeHold() {
    const { rows, part, change } = drag
    if (change === undefined) drag.before = { start: [...timing.start], duration: [...timing.duration] }
    for (const name of changedBy(part)) for (const row of rows) timing[name][row] = drag.before[name][row]
    drag.apply = timing.grip(rows, part)
    if (change) drag.apply(change)
  }

  function redraw() {
    if (!timing) return
    palette.show(timing)
    showSnap()
    el.classList.toggle("coded", Boolean(timing.states))
    overview.makeRoom(timing)
    chart.show(timing)
    overview.measure()
    overview.draw(timing)
    select(selected)
  }

  // The hardware's clock takes the place of the user's own grid.
  function showSnap() {
    if (snap.dataset.ticks === (snap.dataset.ticks = String(timing.ticks))) return
    const choices = SNAPS.map((slots) => new Option(slots ? `Snap 1/${slots}` : "No snap", slots))
    snap.replaceChildren(...(timing.ticks ? [new Option(`Clock 1/${timing.ticks}`, timing.ticks)] : choices))
    snap.value = timing.ticks ?? tmlab.recall("snap") ?? 0
    snap.disabled = Boolean(timing.ticks)
  }

  function select(rows) {
    selected = new Set(timing.withCompanions(rows))
    chart.mark("selected", (row) => selected.has(row))
    tmlab.live.select(new Set([...selected].map((row) => timing.element[row])))
    describe()
  }

  function describe() {
    const [row] = selected
    const times = () => `start ${timing.start[row].toFixed(3)}, on for ${timing.duration[row].toFixed(3)}${timing.pieces(row)[1] ? ", wrapping round" : ""}`
    status.textContent =
      timing.states ? "Choose a state, and click or drag to paint it"
      : selected.size === 1 ? `Element ${timing.element[row] + 1}: ${times()}`
      : selected.size ? `${selected.size} pulses selected`
      : timing.plain ? "Filled: in phase. Line: quadrature. Drag to delay."
      : "Drag a bar to shift it, or its edge to resize it"
  }

  // Only what the gesture changes is sent, since the rest may be out of date.
  function publish(rows, gesture, part) {
    chart.place(rows)
    overview.draw(timing)
    describe()
    held = { kind: "retime", gesture, revision: timing.revision, count: timing.start.length, rows }
    for (const name of changedBy(part)) held[name] = rows.map((row) => timing[name][row])
    tmlab.live.edited(tmlab.send({ ...held, held: true }), true)
  }

  function paint(stroke, to) {
    if (!stroke.reach(timing, to)) return
    const { gesture, state, rows } = stroke
    chart.place([...rows])
    overview.draw(timing)
    held = { kind: "paint", gesture, revision: timing.revision, count: timing.start.length, rows: [...rows], state }
    tmlab.live.edited(tmlab.send({ ...held, held: true }), true)
  }

  // The last edit again, to say that the pointer or the key has let go of it.
  function letGo() {
    if (!held || drag) return
    tmlab.live.edited(tmlab.send(held), false)
    held = null
  }

  // Ends a drag, and has the server take back whatever it has had of it.
  function abandon() {
    if (held) tmlab.live.edited(tmlab.send({ kind: "take-back", gesture: held.gesture }), false)
    drag = held = null
    chart.showMarquee()
  }

  function command(kind) {
    tmlab.send({ kind, count: timing.start.length, rows: [...selected] })
  }

  // The pulse under the pointer, and which part of it.
  function hit(event) {
    const [time, height] = chart.locate(event)
    const direct = event.target.parentNode?.dataset?.row
    const reach = (event.pointerType === "touch" ? 2 : 1) * EDGE_PIXELS / chart.width
    for (const row of direct === undefined ? (timing.rowsOf[Math.floor(height)] ?? []) : [Number(direct)]) {
      if (!timing.isPlain(row)) return { row, part: "body" }
      const [start, length] = [timing.start[row], timing.duration[row]]
      const end = start + length > 1 + 1e-9 ? start + length - 1 : start + length
      const within = direct === undefined ? reach : Math.min(reach, length / 4)
      if (length === 0 ? Math.abs(time - end) < reach : Math.abs(time - end) < within) return { row, part: "end" }
      if (Math.abs(time - start) < within) return { row, part: "start" }
      if (direct !== undefined) return { row, part: "body" }
    }
    return null
  }

  function press(event) {
    if (!timing || event.button !== 0 || drag || event.offsetX > scroller.clientWidth) return
    const found = timing.states ? null : hit(event)
    const from = chart.locate(event)
    pointAt(from)
    if (timing.states && timing.slotAt(from) !== undefined) {
      scroller.setPointerCapture(event.pointerId)
      return paint((drag = new Stroke(timing, from, palette.brush)), from)
    }
    const extending = event.shiftKey || event.ctrlKey || event.metaKey
    if (found && extending) {
      const group = timing.withCompanions([found.row])
      return select(selected.has(found.row) ? [...selected].filter((row) => !group.includes(row)) : [...selected, found.row])
    }
    scroller.setPointerCapture(event.pointerId)
    if (!found) {
      drag = { from, kept: extending ? [...selected] : [] }
      return sweep(from)
    }
    focus = found.row
    if (!selected.has(focus)) select([focus])
    const rows = [...selected].filter((row) => found.part === "body" || timing.isPlain(row))
    const anchor = timing.start[focus] + (found.part === "end" ? timing.duration[focus] : 0)
    drag = { from, rows, anchor, part: found.part, gesture: tmlab.newGesture() }
    takeHold()
  }

  // Selects what a box touches. A box among the element numbers takes whole elements.
  function sweep(to) {
    const [[t0, t1], [e0, e1]] = [0, 1].map((axis) => [drag.from[axis], to[axis]].sort((a, b) => a - b))
    const touches = (row) => t1 < 0 || timing.pieces(row).some(([from, until]) => from <= t1 && until >= t0)
    const rows = timing.rowsOf.slice(Math.max(0, Math.floor(e0)), Math.max(0, Math.floor(e1) + 1)).flat()
    chart.showMarquee(drag.from, to)
    select([...drag.kept, ...rows.filter(touches)])
  }

  function pointAt([, height]) {
    tmlab.live.point(Math.floor(height) in timing.rowsOf ? Math.floor(height) : null)
  }

  function move(event) {
    if (!timing) return
    if (!drag) {
      pointAt(chart.locate(event))
      const part = hit(event)?.part
      scroller.style.cursor = timing.states ? "cell" : part === "body" ? "grab" : part ? "ew-resize" : ""
      return
    }
    const at = chart.locate(event)
    if (drag instanceof Stroke) return paint(drag, at)
    if (!drag.apply) return sweep(at)
    const [slots, change] = [Number(snap.value), at[0] - drag.from[0]]
    const snapped = slots ? Math.round((drag.anchor + change) * slots) / slots - drag.anchor : change
    if (snapped === (drag.change ?? 0)) return
    drag.apply((drag.change = snapped))
    publish(drag.rows, drag.gesture, drag.part)
  }

  function release() {
    drag = null
    chart.showMarquee()
    letGo()
    adopt()
  }

  function step(direction, event) {
    const rows = [...selected].filter((row) => !event.shiftKey || timing.isPlain(row))
    if (!rows.length) return
    const [slots, wanted] = [Number(snap.value), event.altKey ? KEY_STEP / 10 : KEY_STEP]
    const size = slots ? Math.max(1, Math.floor(wanted * slots)) / slots : wanted
    const part = event.shiftKey ? "end" : "body"
    timing.grip(rows, part)(direction * size)
    const same = event.timeStamp < keyGesture.until && keyGesture.rows === String([part, rows])
    keyGesture = { id: same ? keyGesture.id : tmlab.newGesture(), until: event.timeStamp + 800, rows: String([part, rows]) }
    publish(rows, keyGesture.id, part)
  }

  function moveFocus(direction, event) {
    const last = timing.start.length - 1
    const group = timing.withCompanions([clamp(focus, 0, last)])
    focus = clamp(selected.size ? (direction > 0 ? group.at(-1) : group[0]) + direction : focus, 0, last)
    select(event.shiftKey ? [...selected, focus] : [focus])
    chart.bars[focus][0].scrollIntoView({ block: "nearest" })
  }

  function key(event) {
    if (drag && (event.key === "Escape" || (event.key === "z" && (event.ctrlKey || event.metaKey)))) {
      event.stopPropagation()
      return abandon()
    }
    const plainKeys = {
      ArrowLeft: () => step(-1, event),
      ArrowRight: () => step(1, event),
      ArrowUp: () => moveFocus(-1, event),
      ArrowDown: () => moveFocus(1, event),
      Escape: () => select([]),
      Delete: () => command("remove"),
      // What a Mac's delete key sends.
      Backspace: () => command("remove"),
      s: () => command("split"),
      a: () => command("add"),
    }
    const { ArrowUp, ArrowDown, Escape } = plainKeys
    const keys = event.ctrlKey || event.metaKey ? { a: () => select(timing.start.keys()) } : timing?.states ? { ArrowUp, ArrowDown, Escape } : plainKeys
    if (!timing || drag || !keys[event.key]) return
    event.preventDefault()
    keys[event.key]()
  }

  const bar = tmlab.make("div", "toolbar")
  bar.append(Object.assign(tmlab.make("h2", "", "Switching"), { title: HELP }))
  for (const [kind, label, title] of [
    ["split", "Split", "Cut the selected pulses in two, keeping their on-time."],
    ["add", "Add", "Add a pulse to the selected elements."],
    ["remove", "Remove", "Remove the selected pulses."],
  ]) {
    bar.append(Object.assign(tmlab.make("button", "", label), { title, onclick: () => command(kind) }))
  }
  Object.assign(snap, { title: "Make dragged edges land on a grid of the period.", ariaLabel: "Snap" })
  snap.onchange = () => tmlab.store("snap", snap.value)
  bar.append(snap, palette.box)

  Object.assign(scroller, { tabIndex: 0, role: "application", ariaLabel: `Pulse editor. ${HELP}` })
  Object.assign(scroller, { onpointerdown: press, onpointermove: move, onkeydown: key, onkeyup: letGo, onblur: letGo })
  scroller.onlostpointercapture = (event) => event.target === scroller && release()
  scroller.onpointerleave = ({ pointerType }) => pointerType === "touch" || tmlab.live.point(null)
  // A touch on a bar drags it; elsewhere it scrolls.
  scroller.addEventListener("touchmove", (event) => drag?.gesture && event.preventDefault(), { passive: false })
  Object.assign(status, { ariaLive: "polite", title: HELP })
  const body = tmlab.make("div", "body")
  body.append(scroller, chart.cursor, overview.box)
  el.append(bar, body, chart.axis, status)
  el.classList.add("editor")

  new ResizeObserver(redraw).observe(scroller)
  model.on(["antennas", "table"], adopt)
  tmlab.events.addEventListener("choose", ({ detail: elements }) => {
    select(elements.flatMap((element) => timing.rowsOf[element]))
    if (!elements.length) return
    focus = timing.rowsOf[elements.at(-1)][0]
    chart.tracks[elements.at(-1)].scrollIntoView({ block: "nearest" })
    scroller.focus({ preventScroll: true })
  })
  tmlab.events.addEventListener("idle", () => queueMicrotask(adopt))
  tmlab.live.follow(({ time, isWatched, pointed }) => {
    chart.showCursor(time, isWatched)
    chart.showPointed(pointed)
  })
  adopt()
}
