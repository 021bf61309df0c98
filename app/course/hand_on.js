// Taking the design on screen to the full workbench.

import { display } from "../browser/display.js"
import { button, download, make } from "../browser/dom.js"
import { showDialog } from "./dialog.js"
import { asLink } from "./packs.js"

// As in `state/share.py`.
const LONGEST_LINK = 1_000_000

/** @param {object} design As its file holds it. @param {string} address */
export async function handOn(design, address) {
  const { probe_deg: angle_deg, probe_harmonic: harmonic, ...shown } = display
  const view = { display: { ...shown, dark: false, presenting: false }, phasors: { angle_deg, harmonic } }
  const link = await asLink({ design, pinned: null, view })
  const body = [make("p", "", "The full workbench has every method, and needs TMA Lab to be running: your teacher's, or your own with the command tmlab.")]
  if (link.length < LONGEST_LINK) {
    const open = make("a", "", `Open this design at ${address}`, { href: `${address}#${link}`, target: "_blank", rel: "noopener" })
    body.push(make("p"))
    body[1].append(open)
  }
  body.push(make("p", "", "Any workbench also opens the design's file."))
  showDialog("Full workbench", body, [button("Download the design", "", () => download("design.json", JSON.stringify(design)), "primary")])
}
