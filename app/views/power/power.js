// Plain elements, not a second Bokeh plot: they repaint in a fraction of the time, and take keys.

export function render({ model, el }) {
  const head = tmlab.make("h2", "", "Power (%)")
  head.title = "Each harmonic's share of the radiated power. A star marks the useful ones."
  const chart = tmlab.make("div", "bars")
  el.append(head, chart)
  el.classList.add("power")

  function build(order, colour, useful) {
    const name = order === null ? "rest" : order > 0 ? `+${order}` : String(order)
    const line = tmlab.make(order === null ? "div" : "button", "line")
    const [well, fill] = [tmlab.make("span", "well"), tmlab.make("span", "fill")]
    fill.style.background = colour
    fill.append(tmlab.make("span", "share"))
    well.append(fill)
    line.append(tmlab.make("span", "order", useful ? `★${name}` : name), well)
    line.dataset.testid = `power-${order ?? "rest"}`
    line.title = "The power in all other harmonics, from the exact total."
    if (order === null) return line
    line.title = `The share of the radiated power at harmonic ${name}. Click to mark it useful or not.`
    line.ariaPressed = useful
    line.onclick = () => tmlab.send({ kind: "useful", order })
    return line
  }

  let layout = ""
  function update() {
    const bars = JSON.parse(model.bars)
    const wanted = JSON.stringify(bars.map((bar) => bar.slice(0, 3)))
    if (wanted !== layout) {
      const focused = [...chart.children].indexOf(chart.querySelector(":focus"))
      chart.replaceChildren(...bars.map((bar) => build(...bar)))
      chart.children[focused]?.focus()
    }
    layout = wanted
    chart.style.setProperty("--count", bars.length)
    const top = Math.max(1, ...bars.map((bar) => bar[3]))
    chart.querySelectorAll(".fill").forEach((fill, index) => {
      const share = bars[index][3]
      fill.style.width = `${(100 * share) / top}%`
      fill.firstChild.textContent = share === null ? "–" : share.toFixed(1)
    })
  }
  model.on("bars", update)
  update()
}
