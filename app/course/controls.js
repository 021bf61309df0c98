// A scene's fields and its button, which choose among what was recorded, and its recorded chart.

import { button, make, part, withTestId } from "../browser/dom.js"
import { host, newGesture } from "../browser/host.js"
import { notice } from "../browser/notices.js"
import { typedNumber } from "../browser/words.js"
/** @import { Field } from "./packs.js" */
/** @import { Work } from "./work.js" */
/** @typedef {{node: HTMLElement, show: (value: any) => void}} Control */

/** @param {Field} field @param {(value: unknown, gesture?: number) => void} set @returns {Control} */
function slider({ name, label, values }, set) {
  const range = make("input", "", "", { type: "range", min: 0, max: values.length - 1 })
  const box = withTestId(make("input", "", "", { type: "text" }), `field-${name}`)
  const [node, row] = [make("div"), make("div", "slider")]
  let gesture = newGesture()
  for (const input of [range, box]) input.setAttribute("aria-label", label)
  range.oninput = () => set(values[range.valueAsNumber], gesture)
  range.onchange = () => (gesture = newGesture())
  box.onchange = () => {
    const typed = typedNumber(box.value)
    const nearest = values.reduce((best, each) => (Math.abs(each - typed) < Math.abs(best - typed) ? each : best), values[range.valueAsNumber])
    if (Number.isNaN(typed)) notice(`${label} must be a number.`, true)
    else if (nearest !== typed) notice(`The nearest value that this file holds is ${nearest}.`)
    set(nearest)
  }
  row.append(range, box)
  node.append(make("span", "muted", label), row)
  /** @param {number} value */
  const show = (value) => {
    range.value = String(values.indexOf(value))
    range.setAttribute("aria-valuetext", (box.value = String(value)))
  }
  return { node, show }
}

/** @param {Field} field @param {Work} work @returns {Control} */
function control(field, work) {
  const { name, label, kind, values, names = [] } = field
  /** @type {(value: unknown, gesture?: number) => void} */
  const set = (value, gesture) => void host.send({ kind: "setting", name, value, gesture })
  if (kind === "slider") return slider(field, set)
  const node = make("label")
  if (kind === "tick") {
    const tick = make("input", "", "", { type: "checkbox" })
    tick.onchange = () => set(tick.checked)
    node.append(tick, label)
    return { node, show: (value) => (tick.checked = value) }
  }
  const menu = make("select")
  menu.append(...names.map((each) => new Option(each)))
  menu.onchange = () => set(values[menu.selectedIndex])
  node.append(make("span", "", label), menu)
  /** @param {unknown} value */
  const show = (value) => {
    values.forEach((each, at) => (menu.options[at].disabled = work.stateFor({ settings: { ...work.settings, [name]: each } }) === undefined))
    menu.selectedIndex = values.indexOf(value)
  }
  return { node, show }
}

/** Puts them on the page. Returns what brings them up to date. @param {Work} work */
export function showControls(work) {
  const [{ fields = [], run, jammerStates }, { leftOut }] = [work.scene, work.recording]
  const controls = fields.map((field) => ({ field, ...control(field, work) }))
  const nodes = controls.map(({ field, node }) => Object.assign(node, { title: field.hint }))
  if (run) {
    nodes.push(button(run.label, "Replay the run.", () => host.send({ kind: "optimise" }), "primary"))
    nodes.push(make("p", "muted", "This replays a run that was recorded when the file was made. It begins from the first design, not from your edits."))
  }
  if (jammerStates) nodes.push(make("p", "muted", "The nulls were worked out for each whole degree when the file was made."))
  if (leftOut.length) nodes.push(make("p", "warning", `This step needs the full workbench for ${leftOut.join(", and for ")}.`))
  part("#borrowed").replaceChildren(...nodes)

  const chart = make("img", "", "", { alt: "The chart of the recorded run", ...(run?.chart && { src: `data:image/svg+xml;base64,${run.chart}` }) })
  const waiting = make("p", "placeholder", run ? `Press “${run.label}”.` : "")
  part('[data-view=""]').replaceChildren(waiting, chart)
  return () => {
    for (const { field, show } of controls) show(work.settings[field.name])
    waiting.hidden = Boolean(work.edits.hasRun && run?.chart)
    chart.hidden = !waiting.hidden
  }
}
