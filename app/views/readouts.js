// Tiles are updated in place: a Panel HTML pane would lay the page out again on every change.

export function render({ model, el }) {
  const tiles = Object.entries(model.labels).map(([name, [label, hint]]) => {
    const tile = Object.assign(tmlab.make("div", "tile"), { title: hint })
    const [value, change] = [tmlab.make("div", "value"), tmlab.make("span", "")]
    value.dataset.testid = `metric-${name}`
    change.dataset.testid = `change-${name}`
    tile.append(tmlab.make("span", "label", label), change, value)
    el.append(tile)
    return { name, tile, value, change }
  })
  const update = () => {
    const figures = JSON.parse(model.figures)
    for (const { name, tile, value, change } of tiles) {
      const [text, difference, verdict] = figures[name] ?? ["", "", ""]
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
