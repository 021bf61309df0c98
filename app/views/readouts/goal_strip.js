// One chip a goal. Chips are updated in place, so that a drag does not lay the page out again.

export function render({ model, el }) {
  const { make, send } = tmlab
  const action = (className, text, title, onclick) => Object.assign(make("button", className, text), { title, onclick })
  const heading = action("heading", "Goals", "Edit the goals.", () => send({ kind: "edit-goals" }))
  const clear = action("clear", "Clear", "Remove all goals.", () => send({ kind: "drop-goals" }))
  const list = make("div", "chips")

  function newChip() {
    const chip = make("span", "")
    chip.dataset.testid = "goal"
    const drop = () => send({ kind: "drop-goal", name: chip.source[0], index: chip.source[1] })
    chip.append(make("span", "text"), action("drop", "×", "Remove this goal.", drop))
    return list.appendChild(chip)
  }

  const hardware = make("span", "")
  hardware.dataset.testid = "hardware"
  hardware.append(
    Object.assign(make("button", "parts"), { onclick: () => send({ kind: "edit-hardware" }) }),
    action("drop", "×", "Go back to ideal hardware.", () => send({ kind: "drop-hardware" })),
  )

  function show(chip, [text, title, outcome, source]) {
    Object.assign(chip, { title, source, className: `chip ${outcome === "missed" ? "unmet" : outcome}` })
    if (chip.firstChild.textContent !== text) chip.firstChild.textContent = text
  }

  function update() {
    const chips = JSON.parse(model.chips)
    const real = chips[0]?.[3][0] === "hardware" ? chips.shift() : null
    if (real) show(hardware, real)
    hardware.hidden = !real
    heading.hidden = clear.hidden = !chips.length
    document.documentElement.classList.toggle("has-goals", chips.length > 0)
    document.documentElement.classList.toggle("has-hardware", Boolean(real))
    while (list.children.length > chips.length) list.lastChild.remove()
    chips.forEach((chip, index) => show(list.children[index] ?? newChip(), chip))
  }
  el.classList.add("strip")
  el.append(hardware, heading, list, clear)
  model.on("chips", update)
  update()
}
