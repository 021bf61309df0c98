// What moves without the server: the preview of a drag, and the cursor that sweeps the period.

tmlab.live = (() => {
  const PERIOD_MS = 8000
  const painters = new Set()
  let [isHeld, lastEdit, lastDrawn] = [false, 0, 0]
  let [frame, lastFrameAt] = [null, null]

  function paint(now) {
    frame = null
    if (live.isPlaying) live.time = (live.time + (now - (lastFrameAt ?? now)) / PERIOD_MS) % 1
    lastFrameAt = live.isPlaying ? now : null
    for (const painter of live.fields ? painters : []) painter(live)
    if (live.isPlaying) live.repaint()
  }

  const live = {
    fields: null,
    // Counts the changes of the timing, so that a painter can tell that it has nothing to do.
    version: 0,
    // The cursor's place in the period, or null where there is none.
    time: null,
    isPlaying: false,
    // The elements, from 0, that are selected in the editor.
    selected: new Set(),

    // From the first move of a drag until the engine's curves have caught up with its last.
    get isPreviewing() {
      return isHeld || lastDrawn < lastEdit
    },
    repaint() {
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
    setCursor(time, playing = false) {
      Object.assign(live, { time, isPlaying: playing })
      live.repaint()
    },
  }
  return live
})()
