// The pulse editor's card: a bar for each pulse, to drag.

import { make, setAttributes } from "../../browser/dom.js"
import { events, feeds, on } from "../../browser/host.js"
import { live } from "../../browser/live.js"
import { Chart } from "./chart.js"
import { Edits } from "./edits.js"
import { addKeys } from "./keys.js"
import { Overview } from "./overview.js"
import { addPointer } from "./pointer.js"
import { HELP, Toolbar } from "./toolbar.js"
/** @import { Table } from "../../physics/table.js" */

/** The antennas come apart from the pulses, since no edit changes them. @returns {Table | null} */
function publishedTable() {
  const table = { ...feeds.antennas, ...feeds.table }
  return table.start && table.antennasAt === table.sentAt ? table : null
}

/** @param {HTMLElement} card @param {Table} first @returns {() => void} What takes on the host's newest table. */
function build(card, first) {
  const chart = new Chart()
  const [{ scroller }, overview, body] = [chart, new Overview(chart.scroller), make("div", "body")]
  const edits = new Edits(first, showEdit)
  const toolbar = new Toolbar(edits)

  /** @param {number[]} rows Those that have moved. */
  function showEdit(rows) {
    chart.place(edits.timing, rows)
    if (rows.length) overview.draw(edits.timing)
    else chart.mark("selected", (row) => edits.selected.has(row))
    toolbar.show()
  }

  function redraw() {
    const { timing } = edits
    card.classList.toggle("coded", Boolean(timing.table.states))
    overview.makeRoom(timing)
    chart.show(timing)
    overview.measure()
    overview.draw(timing)
    edits.select(edits.selected)
  }

  setAttributes(scroller, { tabindex: 0, role: "application", "aria-label": `Pulse editor. ${HELP}` })
  body.append(scroller, chart.cursor, overview.box)
  card.prepend(toolbar.bar, body, chart.axis, toolbar.status)
  addKeys(edits, chart, toolbar, addPointer(edits, chart, toolbar))
  new ResizeObserver(redraw).observe(scroller)
  events.addEventListener("choose", (event) => {
    const rows = /** @type {CustomEvent<number[]>} */ (event).detail.flatMap((element) => edits.timing.rowsOf[element])
    edits.select(rows)
    edits.focus = rows.at(-1) ?? 0
    if (!rows.length) return
    chart.bars[edits.focus][0].scrollIntoView({ block: "nearest" })
    scroller.focus({ preventScroll: true })
  })
  live.follow(() => chart.showCursor(edits.timing, live.time, live.isWatched, live.pointed))
  redraw()
  return () => {
    const table = publishedTable()
    if (table && edits.adopt(table)) redraw()
  }
}

/** @param {HTMLElement} card */
export function mountEditor(card) {
  /** @type {(() => void) | null} */
  let adopt = null
  on(["antennas", "table", "idle"], () => {
    const table = publishedTable()
    if (adopt) adopt()
    else if (table) adopt = build(card, table)
  })
}
