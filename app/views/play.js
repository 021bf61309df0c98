// Shows the frame at the slider's time, and moves the slider while the toggle is down.

const PERIOD_MS = 8000

export default ({ toggle, slider, curves, frames }) => {
  const points = curves.data.angle.length
  const frame = Math.round(slider.value / slider.step)
  toggle.label = toggle.active ? "Pause" : "Play"
  curves.data.now = frames.data.levels.slice(frame * points, (frame + 1) * points)
  curves.change.emit()
  tmlab.showCursor(frame * slider.step)

  clearTimeout(tmlab.playTimer)
  if (!toggle.active) return
  tmlab.playTimer = setTimeout(() => {
    slider.value = ((frame + 1) % Math.round(1 / slider.step)) * slider.step
  }, PERIOD_MS * slider.step)
}
