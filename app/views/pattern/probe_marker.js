// The probe's handle, and the marker that puts it on a pattern plot.

// `angleAt(event)` gives the angle under the pointer. `show(x, y, fromAxis)` places the handle.
tmlab.probeHandle = (angleAt) => {
  const { live } = tmlab
  const handle = tmlab.make("div", "")
  handle.style.cssText = `position: absolute; left: 0; top: 0; z-index: 1; padding: 0 0.45em; border: 5px solid transparent;
    border-radius: 1.5em; background: var(--probe) padding-box; color: var(--card); font: 650 var(--small) / 1.35 var(--font);
    white-space: nowrap; cursor: ew-resize; pointer-events: auto; touch-action: none; -webkit-user-select: none; user-select: none`
  handle.dataset.testid = "probe"
  Object.assign(handle, { tabIndex: 0, role: "slider", ariaLabel: "Probe", ariaValueMin: -90, ariaValueMax: 90 })
  handle.title = "The probe: drag it to a direction, and see what a receiver there gets."
  let isMirrored = false
  handle.onpointerdown = (event) => {
    event.stopPropagation()
    handle.setPointerCapture(event.pointerId)
  }
  handle.onpointermove = (event) => handle.hasPointerCapture(event.pointerId) && live.moveProbe(angleAt(event))
  handle.onkeydown = (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key]
    if (!step) return
    event.preventDefault()
    live.moveProbe(live.probe + (isMirrored ? -step : step))
  }
  handle.show = (x, y, fromAxis, mirrored = false) => {
    isMirrored = mirrored
    handle.ariaValueNow = live.probe
    handle.textContent = `${Number((fromAxis ? 90 - live.probe : live.probe).toFixed(2))}°`
    handle.style.transform = `translate(${x}px, ${y}px) translate(-50%, -50%)`
  }
  return handle
}

customElements.define("tm-probe-marker", class extends HTMLElement {
  connectedCallback() {
    this.options = JSON.parse(this.dataset.options)
    this.project = tmlab.projection(this.options)
    this.plot = Bokeh.documents[0].get_model_by_id(this.options.plot)
    this.style.position = "absolute"
    this.line = tmlab.make("div", "")
    this.line.style.cssText = "position: absolute; transform-origin: 0 0; border-top: 1px dashed var(--probe)"
    this.handle = tmlab.probeHandle((event) => this.angleAt(event))
    this.replaceChildren(this.line, this.handle)
    this.key = null
    this.unfollow = tmlab.live.follow(({ probe }) => this.paint(probe))
  }

  disconnectedCallback() {
    this.unfollow()
  }

  // The frame's top left corner in the plot's coordinates, and the pixels to a unit of each.
  get frame() {
    const { x_range: x, y_range: y, inner_width, inner_height } = this.plot
    return [x.start, y.end, inner_width / (x.end - x.start), inner_height / (y.start - y.end)]
  }

  angleAt({ clientX, clientY }) {
    const [[left, top, scaleX, scaleY], box] = [this.frame, this.getBoundingClientRect()]
    const across = Math.min(Math.max(clientX - box.left, 0), this.plot.inner_width)
    return this.project.angle(left + across / scaleX, top + (clientY - box.top) / scaleY)
  }

  paint(angle) {
    if (!this.plot?.inner_width) return
    const { polar, floor, fromAxis, sine } = this.options
    const [left, top, scaleX, scaleY] = this.frame
    const key = String([angle, left, top, scaleX, scaleY])
    if (key === this.key) return
    this.key = key
    const place = (level) => [(this.project.x(angle, level) - left) * scaleX, (this.project.y(angle, level) - top) * scaleY]
    const [x] = place(0)
    const [from, to] = polar ? [place(floor), place(-0.08 * floor)] : [[x, 0], [x, this.plot.inner_height + 11]]
    this.style.visibility = to[0] >= -1 && to[0] <= this.plot.inner_width + 1 && to[1] > -12 ? "" : "hidden"
    const [dx, dy] = [to[0] - from[0], to[1] - from[1]]
    this.line.style.width = `${Math.hypot(dx, dy)}px`
    this.line.style.transform = `translate(${from[0] + 1}px, ${from[1]}px) rotate(${Math.atan2(dy, dx)}rad)`
    this.handle.show(Math.min(to[0], this.plot.inner_width - 12), to[1], fromAxis, fromAxis && !polar && !sine)
  }
})
