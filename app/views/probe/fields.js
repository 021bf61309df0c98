// The boxes that set the probe's direction, its harmonic and its SNR.

import { changeDisplay, display, followDisplay } from "../../browser/display.js"
import { changeDetector, make } from "../../browser/dom.js"
import { notice } from "../../browser/notices.js"
import { typedNumber } from "../../browser/words.js"

const FIELDS = {
  probe_deg: { label: "Probe (°)", most: 90, title: "The probe's direction, from broadside.", kind: "a number" },
  probe_harmonic: { label: "Harmonic", most: 1000, title: "The order whose field is drawn.", kind: "a whole number" },
  phi_deg: { label: "at φ (°)", most: 360, title: "The probe's φ, which is the cut's.", kind: "a number" },
  snr_db: { label: "SNR (dB)", most: 100, title: "Of the transmitter, in one sample at one element.", kind: "a number" },
}

/** @param {keyof typeof FIELDS} name */
export function probeField(name) {
  const { label, most, title, kind } = FIELDS[name]
  const [field, box] = [make("label", `typed ${name}`, label), make("input", "", "", { type: "text", title })]
  const show = () => (box.value = String(display[name]))
  box.onchange = () => {
    const value = typedNumber(box.value)
    if (Math.abs(value) <= most && (name !== "probe_harmonic" || Number.isInteger(value))) changeDisplay({ [name]: value })
    else notice(`${label} must be ${kind} from -${most} to ${most}.`, true)
    show()
  }
  // Another setting's change must not wipe what is being typed.
  const hasChanged = changeDetector()
  followDisplay(() => hasChanged(display[name]) && show())
  field.append(box)
  return field
}
