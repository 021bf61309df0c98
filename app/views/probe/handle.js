// The probe's handle, which the patterns and the picture both have.

import { display } from "../../browser/display.js"
import { make, setAttributes, withTestId, write } from "../../browser/dom.js"
import { live } from "../../browser/live.js"
import { shownAngle } from "../pattern/plot.js"

export class ProbeHandle {
  /** 1 where the angle grows to the right, and -1 where to the left. */
  rightwards = 1

  /** @param {HTMLElement} parent @param {(event: PointerEvent) => number} angleAt The angle under the pointer. */
  constructor(parent, angleAt) {
    const title = "The probe: drag it to a direction, and see what a receiver there gets."
    this.ray = parent.appendChild(make("div", "probe-ray"))
    const node = (this.node = parent.appendChild(withTestId(make("div", "probe-handle", "", { title, tabIndex: 0 }), "probe")))
    setAttributes(node, { role: "slider", "aria-label": "Probe", "aria-valuemin": -90, "aria-valuemax": 90, "aria-valuenow": 0 })
    node.onpointerdown = (event) => {
      event.stopPropagation()
      node.setPointerCapture(event.pointerId)
    }
    node.onpointermove = (event) => node.hasPointerCapture(event.pointerId) && live.moveProbe(angleAt(event))
    node.onkeydown = (event) => {
      const way = { ArrowLeft: -1, ArrowRight: 1 }[event.key]
      if (!way) return
      event.preventDefault()
      live.moveProbe(display.probe_deg + way * this.rightwards)
    }
  }

  /** Draws its ray between two places, and puts it at the second. @param {number[]} from @param {number[]} to */
  show([x0, y0], [x, y], isInView = true) {
    const { node, ray } = this
    node.hidden = ray.hidden = !isInView
    node.setAttribute("aria-valuenow", String(display.probe_deg))
    write(node, `${Number(shownAngle(display.probe_deg).toFixed(2))}°`)
    node.style.transform = `translate(${x}px, ${y}px) translate(-50%, -50%)`
    ray.style.width = `${Math.hypot(x - x0, y - y0)}px`
    ray.style.transform = `translate(${x0}px, ${y0}px) rotate(${Math.atan2(y - y0, x - x0)}rad)`
  }
}
