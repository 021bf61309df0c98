// The button and the slider that move the cursor through the period, and the plot's legend.

export function render({ model, el }) {
  const { live, make } = tmlab
  const button = Object.assign(make("button", ""), { title: "Sweep a cursor through the period, or pause it." })
  const slider = Object.assign(make("input", ""), { type: "range", min: 0, max: 0.995, step: 0.005 })
  const [reading, legend] = [make("span", "muted spare"), make("span", "keys")]
  Object.assign(slider, { title: "Scrub through the period by hand.", ariaLabel: "Time (periods)" })
  button.onclick = live.togglePlaying
  slider.oninput = () => live.setCursor(slider.valueAsNumber)
  el.classList.add("transport")
  el.append(button, slider, reading, legend)

  function listCurves() {
    legend.replaceChildren(...model.curves.map(([name]) => make("span", "", name)))
    model.curves.forEach(([, colour], index) => legend.children[index].style.setProperty("--colour", colour))
  }

  const unfollow = live.follow(({ time, isPlaying }) => {
    const label = isPlaying ? "Pause" : "Play"
    if (button.textContent !== label) button.textContent = label
    slider.value = time
    reading.textContent = `t = ${time.toFixed(2)}`
  })
  live.watch(el, true)
  model.on("curves", listCurves)
  model.on("remove", () => {
    unfollow()
    live.watch(el, false)
  })
  listCurves()
}
