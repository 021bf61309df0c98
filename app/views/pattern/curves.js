// A canvas over a plot's frame. During a drag it stands in for the plot's harmonic curves, since
// Bokeh cannot repaint that fast. In Play it also draws the pattern at the cursor's instant.

customElements.define("tm-curves", class extends HTMLElement {
  connectedCallback() {
    this.options = JSON.parse(this.dataset.options)
    this.plot = Bokeh.documents[0].get_model_by_id(this.options.plot)
    // The carrier has a layer of its own, since it is the densest curve and no shift changes it.
    this.layers ??= [0, 1].map(() => ({ canvas: this.appendChild(document.createElement("canvas")), curves: [] }))
    for (const { canvas } of this.layers) canvas.style.position = "absolute"
    this.caption ??= this.appendChild(Object.assign(document.createElement("span"), { hidden: true }))
    this.caption.style.cssText = "position: absolute; left: 6px; top: 2px; white-space: nowrap; color: var(--ink); font: 600 var(--small) var(--font)"
    this.caption.dataset.testid = "own-pattern"
    this.unfollow = tmlab.live.follow((live) => this.paint(live))
  }

  disconnectedCallback() {
    this.unfollow()
  }

  paint(live) {
    if (!this.plot?.inner_width) return
    const { x_range, y_range, renderers, inner_width, inner_height } = this.plot
    // A zoom into another array's pattern would most likely show nothing.
    if (live.fields.count !== (this.count ?? live.fields.count) && !this.options.instant) this.plot.reset.emit()
    this.count = live.fields.count
    this.size = [inner_width, inner_height]
    const replaced = renderers.filter(({ tags }) => tags[0] === "engine")
    for (const renderer of replaced) renderer.visible = !live.isPreviewing
    // The preview stays for two more frames, in which Bokeh paints the engine's curves under it.
    this.linger = live.isPreviewing ? 3 : Math.max(0, (this.linger ?? 0) - 1)
    if (this.linger && !live.isPreviewing) live.repaint()
    const lines = this.linger ? replaced.filter(({ tags }) => tags.length > 1).map(({ tags }) => tags.slice(1)) : []
    const instant = this.options.instant ? live.time : null
    const ranges = [x_range.start, x_range.end, y_range.start, y_range.end]
    const frame = String([ranges, this.size, devicePixelRatio])
    const own = live.fields.timing.hasAntennas && !lines.length && instant === null && live.pointed < live.fields.count ? live.pointed : null
    const key = lines.length || instant !== null || own !== null ? String([live.version, instant, own, lines, frame]) : ""
    if (key === (this.key ?? "")) return
    this.key = key

    const curves = [[], []]
    for (const [order, ...look] of lines) curves[Number(order === 0)].push([live.fields.pattern(order), ...look])
    if (instant !== null) curves[0].push([live.fields.instantaneous(instant), this.options.instant, 2.5])
    if (own !== null) curves[0].push([live.fields.embedded(own), getComputedStyle(this).getPropertyValue("--ink"), 2])
    Object.assign(this.caption, { hidden: own === null, textContent: own === null ? "" : `Element ${own + 1} alone` })
    this.layers.forEach((layer, index) => {
      const isSame = ([levels], n) => levels.every((level, i) => level === layer.curves[n][0][i])
      if (layer.frame === frame && layer.curves.length === curves[index].length && curves[index].every(isSame)) return
      Object.assign(layer, { frame, curves: curves[index] })
      const context = this.cleared(layer.canvas)
      for (const [levels, ...look] of layer.curves) this.stroke(context, this.trace(live.fields.angles, levels, ranges), ...look)
    })
    this.dispatchEvent(new Event("tm-painted", { bubbles: true, composed: true }))
  }

  cleared(canvas) {
    const [width, height] = this.size.map((length) => Math.round(length * devicePixelRatio))
    if (canvas.width !== width || canvas.height !== height) {
      Object.assign(canvas, { width, height })
      Object.assign(canvas.style, { width: `${this.size[0]}px`, height: `${this.size[1]}px` })
    }
    return tmlab.cleared(canvas)
  }

  // The curve in pixels, without the pieces that lie wholly beyond one side of the frame.
  trace(angles, levels, [left, right, bottom, top]) {
    const project = tmlab.projection(this.options)
    const [width, height] = this.size
    const [scaleX, scaleY] = [width / (right - left), height / (top - bottom)]
    const path = new Path2D()
    let lastX = 0, lastY = 0, lastSide = -1, length = 0, isSkipping = true
    for (let i = 0; i < levels.length; i++) {
      const x = (project.x(angles[i], levels[i]) - left) * scaleX
      const y = (top - project.y(angles[i], levels[i])) * scaleY
      const side = (x < -4) | ((x > width + 4) << 1) | ((y < -4) << 2) | ((y > height + 4) << 3)
      if (i === 0 || side & lastSide) isSkipping = true
      else {
        if (isSkipping) path.moveTo(lastX, lastY)
        path.lineTo(x, y)
        length += Math.min(height, Math.abs(x - lastX) + Math.abs(y - lastY))
        isSkipping = false
      }
      lastX = x, lastY = y, lastSide = side
    }
    return { path, isDense: length > 10 * width }
  }

  stroke(context, { path, isDense }, colour, width) {
    // Without a graphics card, a dense curve is ten times as quick in hairlines side by side.
    const passes = isDense ? Math.round(width * devicePixelRatio) : 1
    Object.assign(context, { strokeStyle: colour, lineWidth: isDense ? 1 / devicePixelRatio : width, lineJoin: "bevel" })
    for (let pass = 0; pass < passes; pass++) {
      // Bokeh, too, puts its lines on the pixels' centres.
      const offset = devicePixelRatio / 2 + pass - (passes - 1) / 2
      context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, offset, offset)
      context.stroke(path)
    }
  }
})
