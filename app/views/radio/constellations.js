// The probe as a listener to OFDM: the symbols that each kind of listener makes out.

import { display, toggle } from "../../browser/display.js"
import { changeDetector, make, shape, withTestId, write } from "../../browser/dom.js"
import { live } from "../../browser/live.js"
import { figure } from "../../browser/words.js"
import { DECODES_BELOW, Transmission, userOf } from "../../physics/ofdm.js"
import { clamp } from "../../physics/table.js"
import { probeField } from "../probe/fields.js"
/** @import { Listener } from "../../physics/ofdm.js" */

const LISTENERS = [
  { id: "plain", name: "Plain", hint: "It sets its gain, but keeps the user's phase." },
  { id: "phase", name: "Corrects the phase", hint: "It corrects its own gain and phase, as any real receiver would." },
  { id: "informed", name: "Knows the switching", hint: "It knows the timings, and undoes the mixing as well as it can." },
]
// Symbols have a mean power of 1. A cloud that is larger is drawn smaller.
const REACH = 1.8

/** Returns what draws a listener in it. @param {HTMLElement} parent @param {typeof LISTENERS[number]} kind */
function addScreen(parent, { id, name, hint }) {
  const screen = parent.appendChild(make("div", "constellation", "", { title: `${name}. ${hint} Red symbols are read wrongly.` }))
  const svg = shape("svg", { viewBox: [-REACH, -REACH, 2 * REACH, 2 * REACH].join(" "), role: "img", "aria-label": `${name}: the received symbols` })
  const verdict = withTestId(make("b"), `listener-${id}`)
  screen.append(make("span", "", name), svg, verdict)
  shape("rect", { x: -REACH, y: -REACH, width: 2 * REACH, height: 2 * REACH, rx: 0.1 }, svg)
  const [borders, right, wrong] = ["borders", "right", "wrong"].map((style) => shape("path", { class: style }, svg))

  return (/** @type {Listener} */ { ser, points }, /** @type {Transmission} */ { levels, gap }) => {
    const scale = Math.min(1, 1.1 / Math.sqrt(points.reduce((sum, { re, im }) => sum + re * re + im * im, 0) / points.length))
    const between = Array.from({ length: levels - 1 }, (_, i) => scale * gap * (2 * i + 2 - levels))
    borders.setAttribute("d", between.map((at) => `M${at} ${-REACH}V${REACH}M${-REACH} ${at}H${REACH}`).join(""))
    for (const path of [right, wrong]) {
      const places = points.filter(({ isWrong }) => isWrong === (path === wrong)).map(({ re, im }) => [re, -im].map((part) => clamp(scale * part, -REACH, REACH).toFixed(3)))
      path.setAttribute("d", places.map((place) => `M${place}h0.001`).join(""))
    }
    write(verdict, ser < DECODES_BELOW ? "Decodes" : `${figure(100 * ser, "%", 0)} wrong`)
  }
}

/** @param {HTMLElement} view */
export function mountConstellations(view) {
  const [bar, user, screens] = [make("div", "probe-bar"), make("span", "muted"), make("div", "instruments")]
  const permute = toggle("permute", "Permute", "Let the elements swap their timings at random for each OFDM symbol.")
  bar.append(probeField("probe_deg"), permute, user)
  view.append(bar, screens)
  const [painters, size, hasChanged, isOtherLink] = [LISTENERS.map((kind) => addScreen(screens, kind)), live.sizeOf(screens), changeDetector(), changeDetector()]
  /** @type {Transmission} */
  let transmission

  live.followPaced((fields) => {
    if (!size[0] || !hasChanged(live.version, display)) return
    if (isOtherLink(live.version, display.subcarriers, display.constellation, display.link_snr_db, display.permute)) transmission = new Transmission(fields, display)
    transmission.listeners(display.probe_deg, display.phi_deg).forEach((listener, kind) => painters[kind](listener, transmission))
    const [angle, phi] = userOf(fields).map((each) => Number(each.toFixed(1)))
    write(user, `${fields.table.user ? "Scrambled for" : "The beam is at"} ${fields.plane ? `θ ${angle}°, φ ${phi}` : angle}°.`)
  })
}
