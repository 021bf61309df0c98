// The patterns' legend, whose entries also choose the harmonics. Bokeh's own legend is rebuilt on
// every paint, which costs a drag nearly half of its frames.

export function render({ model, el }) {
  function update() {
    const focused = el.querySelector(":focus")?.textContent
    el.replaceChildren(
      ...model.entries.map(([order, colour, shown]) => {
        const entry = tmlab.make("button", "", order > 0 ? `+${order}` : String(order))
        entry.style.setProperty("--colour", colour)
        entry.title = `${shown ? "Hide" : "Show"} the pattern of harmonic ${entry.textContent}.`
        entry.ariaPressed = shown
        entry.dataset.testid = `legend-${order}`
        entry.onclick = () => tmlab.send({ kind: "toggle-harmonic", order })
        return entry
      }),
    )
    el.prepend(tmlab.make("span", "muted", "Harmonic"))
    ;[...el.children].find((entry) => entry.textContent === focused)?.focus()
  }
  el.classList.add("legend")
  model.on("entries", update)
  update()
}
