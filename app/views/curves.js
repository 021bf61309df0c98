// A canvas over a plot's frame. During a drag it stands in for the plot's harmonic curves, since
// Bokeh cannot repaint that fast. In Play it also draws the pattern at the cursor's instant.

customElements.define("tm-curves", class extends HTMLElement {
  connectedCallback() {
    this.options = JSON.parse(this.dataset.options)
    this.plot = Bokeh.documents[0].get_model_by_id(this.options.plot)
    this.canvas ??= this.appendChild(document.createElement("canvas"))
    this.canvas.style.position = "absolute"
    this.unfollow = tmlab.live.follow((live) => this.paint(live))
  }

  disconnectedCallback() {
    this.unfollow()
  }

  paint(live) {
    if (!this.plot?.inner_width) return
    const { x_range, y_range, renderers, inner_width, inner_height } = this.plot
    this.size = [inner_width, inner_height]
    const replaced = renderers.filter(({ tags }) => tags[0] === "engine")
    for (const renderer of replaced) renderer.visible = !live.isPreviewing
    // The preview stays for two more frames, in which Bokeh paints the engine's curves under it.
    this.linger = live.isPreviewing ? 3 : Math.max(0, (this.linger ?? 0) - 1)
    if (this.linger && !live.isPreviewing) live.repaint()
    const lines = this.linger ? replaced.filter(({ tags }) => tags.length > 1).map(({ tags }) => tags.slice(1)) : []
    const instant = this.options.instant && live.time !== null ? live.time : null
    const ranges = [x_range.start, x_range.end, y_range.start, y_range.end]
    const key = lines.length || instant !== null ? String([live.version, instant, lines, ranges, this.size, devicePixelRatio]) : ""
    if (key === (this.key ?? "")) return
    this.key = key

    const context = this.cleared()
    if (instant !== null) this.stroke(context, live.fields.angles, live.fields.instantaneous(instant), ranges, this.options.instant, 2.5)
    for (const [order, colour, width] of lines) this.stroke(context, live.fields.angles, live.fields.pattern(order), ranges, colour, width)
    this.dispatchEvent(new Event("tm-painted", { bubbles: true, composed: true }))
  }

  cleared() {
    const { canvas } = this
    const [width, height] = this.size.map((length) => Math.round(length * devicePixelRatio))
    if (canvas.width !== width || canvas.height !== height) {
      Object.assign(canvas, { width, height })
      Object.assign(canvas.style, { width: `${this.size[0]}px`, height: `${this.size[1]}px` })
    }
    const context = canvas.getContext("2d")
    context.reset()
    context.scale(devicePixelRatio, devicePixelRatio)
    context.translate(0.5, 0.5) // as Bokeh does, to put lines on the pixels' centres
    return context
  }

  stroke(context, angles, levels, [left, right, bottom, top], colour, lineWidth) {
    const { polar, floor, fromAxis } = this.options
    const [width, height] = this.size
    const [scaleX, scaleY] = [width / (right - left), height / (top - bottom)]
    const margin = 2 * lineWidth
    let [lastX, lastY, lastSide] = [0, 0, -1]
    let isSkipping = true
    context.beginPath()
    for (let i = 0; i < levels.length; i++) {
      const [radius, turn] = [Math.max(1 - levels[i] / floor, 0), (angles[i] * Math.PI) / 180]
      const x = ((polar ? radius * Math.sin(turn) : fromAxis ? 90 - angles[i] : angles[i]) - left) * scaleX
      const y = (top - (polar ? radius * Math.cos(turn) : levels[i])) * scaleY
      // A piece that lies wholly beyond one side of the frame is left out.
      const side = (x < -margin) | ((x > width + margin) << 1) | ((y < -margin) << 2) | ((y > height + margin) << 3)
      if (i === 0 || side & lastSide) isSkipping = true
      else {
        if (isSkipping) context.moveTo(lastX, lastY)
        context.lineTo(x, y)
        isSkipping = false
      }
      ;[lastX, lastY, lastSide] = [x, y, side]
    }
    Object.assign(context, { strokeStyle: colour, lineWidth, lineJoin: "bevel" })
    context.stroke()
  }
})
