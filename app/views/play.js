// The button and the slider that move the cursor through the period.

export function render({ model, el }) {
  const { live, make } = tmlab
  const button = Object.assign(make("button", ""), { title: "Sweep a cursor through the period, or pause it." })
  const slider = Object.assign(make("input", ""), { type: "range", min: 0, max: 0.995, step: 0.005 })
  const reading = make("span", "muted")
  Object.assign(slider, { title: "Scrub through the period by hand.", ariaLabel: "Time (periods)" })
  button.onclick = () => live.setCursor(live.time, !live.isPlaying)
  slider.oninput = () => live.setCursor(slider.valueAsNumber)
  el.classList.add("transport")
  el.append(button, slider, reading)

  const unfollow = live.follow(({ time, isPlaying }) => {
    const label = isPlaying ? "Pause" : "Play"
    if (button.textContent !== label) button.textContent = label
    slider.value = time
    reading.textContent = `t = ${time?.toFixed(3)} periods`
  })
  live.setCursor(0)
  model.on("remove", () => {
    unfollow()
    live.setCursor(null)
  })
}
