// The file's one dialog.

import { button, make, part } from "../browser/dom.js"

/** @param {string} title @param {Node[]} body @param {HTMLElement[]} buttons @param {boolean} canClose */
export function showDialog(title, body, buttons, canClose = true) {
  const dialog = /** @type {HTMLDialogElement} */ (part("dialog"))
  const row = make("div", "buttons")
  row.append(...buttons, ...(canClose ? [button("Close", "", () => dialog.close())] : []))
  dialog.replaceChildren(make("h2", "", title, { id: "dialog-title" }), ...body, row)
  dialog.oncancel = (event) => canClose || event.preventDefault()
  // Some browsers close it on a second Esc whatever the page says.
  dialog.onclose = () => canClose || dialog.returnValue || dialog.showModal()
  dialog.returnValue = ""
  if (!dialog.open) dialog.showModal()
  return dialog
}
