// The probe as a transmitter: the lines that one radio behind the switches hears, and the bearing that it finds.

import { Axes } from "../../browser/axes.js"
import { display } from "../../browser/display.js"
import { changeDetector, make, shape, withTestId, write } from "../../browser/dom.js"
import { live } from "../../browser/live.js"
import { figure } from "../../browser/words.js"
import { Finder, SAMPLES, lineNoise } from "../../physics/finding.js"
import { DEGREE, decibels } from "../../physics/table.js"
import { shownAngle } from "../pattern/plot.js"
import { probeField } from "../probe/fields.js"
import { drawSpectrum } from "../probe/spectrum.js"
import { Dial } from "./dial.js"
/** @import { Bearing } from "../../physics/finding.js" */

const HELP = `From ${SAMPLES.toLocaleString("en")} samples of a tone, with noise. The true direction is within the ± 95% of the time.`
// An interval that is wider than this says nothing.
const WIDEST_DEG = 90

/** @param {Bearing} bearing @param {boolean} isPlanar */
function stated({ angle, interval, rivals }, isPlanar) {
  /** @type {(each: number) => string} */
  const named = (each) => figure(isPlanar ? each : shownAngle(each), "°")
  const places = rivals.length > 2 ? `${named(angle)} or ${rivals.length} others` : [angle, ...rivals].map(named).join(" or ")
  const width = interval < WIDEST_DEG ? ` ± ${figure(interval, "°", interval < 0.1 ? 3 : 1)}` : ", very roughly"
  return `${isPlanar ? "At this θ it finds φ =" : "It finds"} ${places}${rivals.length && interval < WIDEST_DEG ? ", each" : ""}${width}.`
}

/** @param {HTMLElement} view */
export function mountBearing(view) {
  const [bar, screens, verdict] = [make("div", "probe-bar"), make("div", "instruments"), withTestId(make("b", "", "", { title: HELP }), "bearing")]
  bar.append(probeField("probe_deg"), probeField("phi_deg"), probeField("snr_db"), verdict)
  view.append(bar, screens)
  const [analyser, dial] = [new Axes(screens, "The spectral lines that the radio hears"), new Dial(screens)]
  withTestId(analyser.marks, "bearing-spectrum")
  const [hasChanged, isRetimed] = [changeDetector(), changeDetector()]
  /** @type {Finder} */
  let finder

  live.followPaced((fields) => {
    if (!analyser.size[0] || !hasChanged(live.version, display, analyser.size, dial.axes.size)) return
    if (isRetimed(live.version)) finder = new Finder(fields)
    const { probe_deg: angle, phi_deg: cut, snr_db: snrDb } = display
    const [theta, phi] = fields.plane ? [Math.abs(angle), cut + (angle < 0 ? 180 : 0)] : [null, 0]
    const [signal, peak] = [finder.heard(theta ?? angle, phi, snrDb), fields.peakPower()]

    drawSpectrum(analyser, fields.table, Math.ceil(fields.count / 2) + 2, (order) => decibels(finder.line(signal, order) / peak))
    const [noise, { left, width }] = [decibels(lineNoise(snrDb) / peak), analyser.frame]
    if (noise > display.floor_db && noise < analyser.up.range[1]) {
      shape("title", {}, shape("path", { class: "noise", d: `M${left} ${analyser.y(noise)}h${width}` }, analyser.marks), "The noise in each line")
    }

    const isBlind = [17, 41].every((each) => finder.bound(each, each, snrDb, true) === Infinity)
    const fits = finder.fits(signal, theta)
    const bearing = isBlind || theta === 0 ? null : finder.bearing(signal, theta, snrDb, fits)
    dial.lay(theta !== null)
    dial.draw(fits, bearing && { ...bearing, interval: Math.min(bearing.interval, 180) }, theta === null ? [angle, 1] : [phi, Math.sin(theta * DEGREE)])
    if (isBlind) write(verdict, "Elements that switch alike give no bearing.")
    else if (theta === 0) write(verdict, "Overhead has no φ: drag the dot outwards.")
    else write(verdict, bearing ? stated(bearing, theta !== null) : "No source stands out of the noise.")
  })
}
