// Plain elements, not a second Bokeh plot: they repaint in a fraction of the time, and take keys.

export function render({ model, el }) {
  const head = tmlab.make("div", "toolbar")
  head.append(tmlab.make("h2", "", "Share of power (%)"), tmlab.make("span", "status", "★ useful"))
  const chart = tmlab.make("div", "bars")
  el.append(head, chart, tmlab.make("div", "axis", "Harmonic order h"))
  el.classList.add("power")

  function build(order, colour, useful) {
    const name = order === null ? "rest" : order > 0 ? `+${order}` : String(order)
    const column = tmlab.make(order === null ? "div" : "button", "column")
    const [well, fill] = [tmlab.make("span", "well"), tmlab.make("span", "fill")]
    fill.style.background = colour
    fill.append(tmlab.make("span", "share"))
    well.append(fill)
    column.append(well, tmlab.make("span", "order", useful ? `★${name}` : name))
    column.dataset.testid = `power-${order ?? "rest"}`
    column.title = "The power in all other harmonics, from the exact total."
    if (order === null) return column
    column.title = `The share of the radiated power at harmonic ${name}. Click to mark it useful or not.`
    column.ariaPressed = useful
    column.onclick = () => tmlab.send({ kind: "useful", order })
    return column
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
    const top = Math.max(1, ...bars.map((bar) => bar[3]))
    chart.querySelectorAll(".fill").forEach((fill, index) => {
      const share = bars[index][3]
      fill.style.height = `${(100 * share) / top}%`
      fill.firstChild.textContent = share === null ? "–" : share.toFixed(1)
    })
  }
  model.on("bars", update)
  update()
}
