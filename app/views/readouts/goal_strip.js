// One chip a goal. Chips are updated in place, so that a drag does not lay the page out again.

/** @typedef {[text: string, title: string, outcome: string, source: any]} Chip */

/** @param {{model: {chips: string, on(name: string, handler: () => void): void}, el: HTMLElement}} parts */
export function render({ model, el }) {
  const { make, send } = tmlab
  /** @type {(className: string, text: string, title: string, onclick: () => void) => HTMLElement} */
  const action = (className, text, title, onclick) => Object.assign(make("button", className, text), { title, onclick })
  const heading = action("heading", "Goals", "Edit the goals.", () => send({ kind: "edit-goals" }))
  const clear = action("clear", "Clear", "Remove all goals.", () => send({ kind: "drop-goals" }))
  const list = make("div", "chips")

  function newChip() {
    const chip = Object.assign(make("span", ""), { source: ["", 0] })
    chip.dataset.testid = "goal"
    const drop = () => send({ kind: "drop-goal", name: chip.source[0], index: chip.source[1] })
    chip.append(make("span", "text"), action("drop", "×", "Remove this goal.", drop))
    return list.appendChild(chip)
  }

  const setUp = ["antennas", "hardware"].map((part) => {
    const chip = make("span", "")
    chip.dataset.testid = part
    chip.append(
      Object.assign(make("button", "parts"), { onclick: () => send({ kind: `edit-${part}` }) }),
      action("drop", "×", `Go back to ideal ${part}.`, () => send({ kind: `drop-${part}` })),
    )
    return chip
  })

  /** @type {(chip: Element, row: Chip) => void} */
  function show(chip, [text, title, outcome, source]) {
    Object.assign(chip, { title, source, className: `chip ${outcome === "missed" ? "unmet" : outcome}` })
    const [label] = chip.children
    if (label.textContent !== text) label.textContent = text
  }

  function update() {
    /** @type {Chip[][]} */
    const [real, chips] = JSON.parse(model.chips)
    for (const chip of setUp) {
      const found = real.find(([, , , part]) => part === chip.dataset.testid)
      if (found) show(chip, found)
      chip.hidden = !found
    }
    heading.hidden = clear.hidden = !chips.length
    document.documentElement.classList.toggle("has-goals", chips.length > 0)
    document.documentElement.classList.toggle("has-hardware", real.length > 0)
    while (list.children.length > chips.length) list.lastChild?.remove()
    chips.forEach((chip, index) => show(list.children[index] ?? newChip(), chip))
  }
  el.classList.add("strip")
  el.append(...setUp, heading, list, clear)
  model.on("chips", update)
  update()
}
