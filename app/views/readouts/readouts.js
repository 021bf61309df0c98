// Tiles are updated in place: a Panel HTML pane would lay the page out again on every change.

export function render({ model, el }) {
  const { make } = tmlab
  const tiles = Object.keys(model.labels).map((name) => {
    const tile = Object.assign(make("div", `tile ${name}`), { tabIndex: 0 })
    const [caption, short, value, change] = [make("span", ""), make("span", "short"), make("div", "value"), make("span", "")]
    value.dataset.testid = `metric-${name}`
    change.dataset.testid = `change-${name}`
    tile.append(make("div", "label"), change, value)
    tile.firstChild.append(caption, short)
    el.append(tile)
    return { name, tile, caption, short, value, change }
  })
  const waiting = el.appendChild(make("div", "tile", "Preparing the engine, which only the first start needs …"))
  const more = el.appendChild(make("button", "more"))
  let showsAll = tmlab.recall("all-readouts") === true
  const write = (node, text) => node.textContent === text || (node.textContent = text)

  function update() {
    const figures = JSON.parse(model.figures)
    if (figures.sll) waiting.remove()
    for (const { name, tile, caption, short, value, change } of tiles) {
      const [usualLabel, usualHint] = model.labels[name]
      const [text, difference, verdict, label = usualLabel, hint = usualHint] = figures[name] ?? ["", "", ""]
      const plain = showsAll ? label : (model.plain_names[label] ?? label)
      tile.hidden = !figures[name] || !(showsAll || model.essential.includes(name))
      if (tile.title !== hint) tile.title = hint
      write(caption, plain)
      write(short, plain !== label && /^[A-Z\d]+$/.test(label) ? ` (${label})` : "")
      write(value, text)
      write(change, difference)
      change.className = `change ${verdict}`
    }
    el.classList.toggle("few", !showsAll)
    write(more, showsAll ? "Fewer" : "More")
    more.title = showsAll ? "Show only the main readouts, by their plain names." : "Show every readout."
  }

  more.onclick = () => {
    tmlab.store("all-readouts", (showsAll = !showsAll))
    update()
  }
  el.classList.add("tiles")
  model.on(["figures", "essential"], update)
  update()
}
