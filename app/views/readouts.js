// Tiles are updated in place: a Panel HTML pane would lay the page out again on every change.

export function render({ model, el }) {
  const tiles = Object.entries(model.labels).map(([name, [label, hint]]) => {
    const tile = Object.assign(tmlab.make("div", "tile"), { title: hint })
    const [value, change] = [tmlab.make("div", "value"), tmlab.make("span", "")]
    value.dataset.testid = `metric-${name}`
    change.dataset.testid = `change-${name}`
    const caption = tmlab.make("span", "label", label)
    tile.append(caption, change, value)
    el.append(tile)
    return { name, tile, caption, value, change }
  })
  const waiting = el.appendChild(tmlab.make("div", "tile", "Preparing the engine, which only the first start needs …"))
  const update = () => {
    const figures = JSON.parse(model.figures)
    if (figures.sll) waiting.remove()
    for (const { name, tile, caption, value, change } of tiles) {
      const [usualLabel, usualHint] = model.labels[name]
      const [text, difference, verdict, label = usualLabel, hint = usualHint] = figures[name] ?? ["", "", ""]
      if (caption.textContent !== label) [caption.textContent, tile.title] = [label, hint]
      tile.hidden = !figures[name]
      if (value.textContent !== text) value.textContent = text
      if (change.textContent !== difference) change.textContent = difference
      change.className = `change ${verdict}`
    }
  }
  el.classList.add("tiles")
  model.on("figures", update)
  update()
}
