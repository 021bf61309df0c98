// The table of kept designs. Sorting is done here; every other click goes to the server.

export function render({ model, el }) {
  const { make, events } = tmlab
  const send = (action, more) => tmlab.send({ kind: "shelf", action, ...more })
  const button = (text, title, onclick) => Object.assign(make("button", "", text), { title, onclick })
  const cell = (tag, ...children) => {
    const made = make(tag, "")
    made.append(...children)
    return made
  }
  const order = { column: null, sign: 1 }

  const name = Object.assign(make("input", ""), { placeholder: "Name", ariaLabel: "Name of the design", maxLength: 60 })
  const keep = () => {
    send("keep", { text: name.value })
    name.value = ""
  }
  name.onkeydown = ({ key }) => key === "Enter" && keep()
  const exports = [
    button("Export table", "Download these figures as CSV.", () => send("table")),
    button("Export designs", "Download the table and every design's file, zipped.", () => send("archive")),
  ]
  const toolbar = make("div", "toolbar")
  toolbar.append(name, button("Keep this design", "Add the design on screen to the table.", keep), make("span", "gap"), ...exports)
  const [scroller, table] = [make("div", "scroller"), make("table", "")]
  const empty = make("p", "placeholder", "Keep a few designs here, to compare their figures and overlay their patterns.")
  scroller.append(table, empty)

  function heading(title, column) {
    const sorted = order.column === column
    const sort = () => {
      Object.assign(order, { column, sign: sorted ? -order.sign : 1 })
      update()
    }
    return cell("th", button(title + (sorted ? (order.sign > 0 ? " ▲" : " ▼") : ""), "Sort by this column.", sort))
  }

  function overlayButton(name, dashes) {
    const toggle = button("", `${dashes ? "Hide" : "Overlay"} this design's patterns.`, () => send("overlay", { name }))
    Object.assign(toggle, { className: "overlay", ariaPressed: Boolean(dashes), ariaLabel: "Overlay" })
    toggle.innerHTML = '<svg width="30" height="8"><path d="M0 4H30"/></svg>'
    toggle.firstChild.style.strokeDasharray = dashes ?? ""
    return toggle
  }

  function row([name, cells, dashes, onScreen]) {
    const label = Object.assign(make("input", "name"), { value: name, ariaLabel: "Name", maxLength: 60, title: name })
    label.onchange = () => {
      send("rename", { name, text: label.value })
      // A refused name changes no row, so put the old one back once the server has answered.
      events.addEventListener("idle", update, { once: true })
    }
    const remove = button("×", "Remove this design from the table.", () => {
      if (onScreen || confirm(`Remove “${name}”? It is not on screen, and Undo will not bring it back.`)) send("remove", { name })
    })
    const actions = cell("td", overlayButton(name, dashes), button("Load", "Make this the design on screen.", () => send("load", { name })), remove)
    const made = cell("tr", cell("td", label), ...cells.map(([, text]) => cell("td", text)), actions)
    made.classList.toggle("current", onScreen)
    made.dataset.testid = "kept"
    return made
  }

  function compare(a, b) {
    if (order.column === -1) return order.sign * a[0].localeCompare(b[0], undefined, { numeric: true })
    const [x, y] = [a, b].map((each) => each[1][order.column][0])
    return (x === null) - (y === null) || order.sign * (x - y)
  }

  function update() {
    const rows = JSON.parse(model.rows)
    if (order.column !== null) rows.sort(compare)
    const header = cell("tr", heading("Name", -1), ...model.titles.map(heading), cell("td"))
    table.replaceChildren(...(rows.length ? [header, ...rows.map(row)] : []))
    empty.hidden = rows.length > 0
    for (const each of exports) each.disabled = !rows.length
  }
  el.classList.add("shelf")
  el.append(toolbar, scroller)
  model.on("rows", update)
  update()
}
