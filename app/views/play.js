// Shows the frame at the slider's time, and moves the slider while the toggle is down.

const PERIOD_MS = 8000
let timer = null

export default ({ toggle, slider, curves, frames }) => {
  const points = curves.data.angle.length
  const frame = Math.round(slider.value / slider.step)
  toggle.label = toggle.active ? "Pause" : "Play"
  curves.data.now = frames.data.levels.slice(frame * points, (frame + 1) * points)
  curves.change.emit()
  tmlab.showCursor(frame * slider.step)

  clearTimeout(timer)
  if (!toggle.active) return
  timer = setTimeout(() => {
    // The view may have been closed meanwhile.
    if (!slider.document) return
    slider.value = ((frame + 1) * slider.step) % 1 < slider.step / 2 ? 0 : (frame + 1) * slider.step
  }, PERIOD_MS * slider.step)
}
