// What moves without the server: the preview of a drag, the cursor that sweeps the period, the
// probe, and the element under the pointer.

tmlab.live = (() => {
  const PERIOD_MS = 8000
  // The small picture may run all day, so it takes only every other frame of a usual screen.
  const IDLE_FRAME_MS = 28
  const painters = new Set()
  const watchers = new Set()
  let [isHeld, lastEdit, lastDrawn] = [false, 0, 0]
  let [frame, lastFrameAt, isDirty] = [null, null, false]

  function paint(now) {
    frame = live.isPlaying ? requestAnimationFrame(paint) : null
    const elapsed = Math.min(now - (lastFrameAt ?? now), 200)
    if (!isDirty && !live.isWatched && lastFrameAt !== null && elapsed < IDLE_FRAME_MS) return
    if (live.isPlaying) live.time = (live.time + elapsed / PERIOD_MS) % 1
    ;[lastFrameAt, isDirty] = [live.isPlaying ? now : null, false]
    for (const painter of live.fields ? painters : []) painter(live)
  }

  const live = {
    fields: null,
    // Counts the changes of the timing, so that a painter can tell that it has nothing to do.
    version: 0,
    // The cursor's place in the period.
    time: 0,
    isPlaying: tmlab.recall("playing") ?? !matchMedia("(prefers-reduced-motion: reduce)").matches,
    // The elements, from 0, that are selected in the editor, and the one that is pointed at.
    selected: new Set(),
    pointed: null,
    // The probe's angle from broadside.
    probe: 0,

    // From the first move of a drag until the engine's curves have caught up with its last.
    get isPreviewing() {
      return isHeld || lastDrawn < lastEdit
    },
    // Whether a view is open whose subject is the sweep.
    get isWatched() {
      return watchers.size > 0
    },
    watch(view, isWatching) {
      watchers[isWatching ? "add" : "delete"](view)
      live.repaint()
    },
    repaint() {
      isDirty = true
      frame ??= requestAnimationFrame(paint)
    },
    // Has `painter` called on each frame in which anything may have changed. Returns how to end that.
    follow(painter) {
      painters.add(painter)
      live.repaint()
      return () => painters.delete(painter)
    },
    show(timing) {
      live.fields = new TmlabFields(timing, live.fields)
      live.version += 1
      live.repaint()
    },
    // `number` is the edit's place among the messages to the server.
    edited(number, held) {
      ;[lastEdit, isHeld] = [number, held]
      live.version += 1
      live.repaint()
    },
    drawn(number) {
      lastDrawn = number
      live.repaint()
    },
    select(elements) {
      live.selected = elements
      live.version += 1
      live.repaint()
    },
    // Asks the editor to select these elements.
    choose(elements) {
      tmlab.events.dispatchEvent(new CustomEvent("choose", { detail: elements }))
    },
    // One hue for each phase: blue for 0° and orange for 180°. A weak level is greyer.
    phaseColour: (size, degrees) => `oklch(0.7 ${0.02 + 0.12 * Math.min(1, size)} ${245 - degrees})`,
    point(element) {
      if (element === live.pointed) return
      live.pointed = element
      live.repaint()
    },
    setCursor(time, playing = false) {
      Object.assign(live, { time, isPlaying: playing })
      live.repaint()
    },
    togglePlaying() {
      live.setCursor(live.time, !live.isPlaying)
      tmlab.store("playing", live.isPlaying)
    },
    moveProbe(angle) {
      const rounded = Math.round(2 * Math.min(90, Math.max(-90, angle))) / 2
      if (rounded === live.probe || !Number.isFinite(rounded)) return
      live.showProbe(rounded)
      tmlab.send({ kind: "probe", angle: rounded, gesture: "probe" })
    },
    showProbe(angle) {
      live.probe = angle
      live.repaint()
    },
  }
  return live
})()
