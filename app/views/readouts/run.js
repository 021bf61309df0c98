// Under the controls: a run's progress, and then one line on its result, which opens on request.

import { button, make, withTestId, write } from "../../browser/dom.js"
import { feeds, host, on } from "../../browser/host.js"

/**
 * As `page/run_box.py` publishes it.
 * @typedef {object} Run
 * @property {boolean} isBusy
 * @property {string} status
 * @property {number} fraction
 * @property {string} headline Empty once the design is no longer the result's.
 * @property {string[][]} changes Each figure that changed, with its text before and after.
 * @property {[style: string, text: string][]} before The lines over that table.
 * @property {[style: string, text: string][]} after
 */

/** @param {Run} run */
function report({ changes, before, after }) {
  const table = make("table")
  for (const cells of changes.length ? [["Figure", "Before", "After"], ...changes] : []) {
    const tag = table.rows.length ? "td" : "th"
    table.insertRow().append(...cells.map((text) => make(tag, "", text)))
  }
  const [over, under] = [before, after].map((lines) => lines.map(([style, text]) => make("p", style, text)))
  return [...over, table, ...under]
}

/** @param {HTMLElement} box */
export function mountRun(box) {
  const [line, body, progress] = [make("div", "line"), make("div", "report", "", { hidden: true, tabIndex: 0 }), make("progress")]
  const [status, headline] = [withTestId(make("b"), "run-status"), make("span")]
  const open = (/** @type {boolean} */ isOpen) => {
    body.hidden = !isOpen
    summary.setAttribute("aria-expanded", String(isOpen))
  }
  const summary = button("", "Show or hide the whole result.", () => open(body.hidden), "summary")
  const stop = button("Stop", "End the run and keep the best design so far.", () => host.send({ kind: "stop" }), "stop")
  const close = button("×", "Close this result.", () => (box.hidden = true), "close")
  close.setAttribute("aria-label", "Close the result")
  progress.setAttribute("aria-label", "Progress")
  line.setAttribute("role", "status")
  summary.append(status, headline)
  line.append(summary, stop, close)
  box.append(line, progress, body)

  on(["run"], () => {
    /** @type {Run} */
    const run = feeds.run
    const hadFocus = document.activeElement === stop
    box.hidden = !run.isBusy && !run.headline && !run.status
    stop.hidden = progress.hidden = !run.isBusy
    close.hidden = run.isBusy
    summary.classList.toggle("opens", Boolean(run.headline))
    progress.value = run.fraction
    write(status, run.status)
    write(headline, run.headline)
    body.replaceChildren(...report(run))
    open(false)
    if (hadFocus && !run.isBusy) summary.focus()
  })
}
