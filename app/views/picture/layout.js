// A planar array from above. Each element shows what its switch passes now, or a harmonic's excitation.

class Plan {
  constructor({ x, y }, width, height, em) {
    const [left, right, low, high] = [Math.min(...x), Math.max(...x), Math.min(...y), Math.max(...y)]
    let gap = Math.max(right - left, high - low) || 1
    x.forEach((_, n) => x.forEach((_, m) => m < n && (gap = Math.min(gap, Math.hypot(x[n] - x[m], y[n] - y[m])))))
    const scale = Math.min((width - 2.4 * em) / (right - left + gap), (height - 4) / (high - low + gap), (4 * em) / gap)
    Object.assign(this, { em, size: [width, height], radius: Math.max(2.5, 0.42 * gap * scale) })
    this.places = Array.from(x, (_, n) => [width / 2 + scale * (x[n] - (left + right) / 2), height / 2 - scale * (y[n] - (low + high) / 2)])
  }

  elementAt(x, y) {
    const away = this.places.map(([across, down]) => Math.hypot(across - x, down - y))
    const least = Math.min(...away)
    return least <= 1.2 * this.radius + 3 ? away.indexOf(least) : null
  }

  within([x0, y0], [x1, y1]) {
    return [...this.places.keys()].filter((n) => (this.places[n][0] - x0) * (this.places[n][0] - x1) <= 0 && (this.places[n][1] - y0) * (this.places[n][1] - y1) <= 0)
  }

  // `states` has each element's [size from 0 to 1, phase or null]. `marked` gives its outline's colour.
  draw(context, states, marked, colours, box) {
    const { radius, em } = this
    const disc = (place, size, path = new Path2D()) => (path.arc(...place, size, 0, 2 * Math.PI), path)
    this.drawAxes(context, colours)
    states.forEach(([size, phase], n) => {
      const [x, y] = this.places[n]
      context.fillStyle = phase === null ? colours.lit : tmlab.live.phaseColour(1, (phase * 180) / Math.PI)
      context.fill(disc([x, y], radius * Math.sqrt(size)))
      Object.assign(context, { strokeStyle: marked(n) ?? colours.off, lineWidth: marked(n) ? 2.5 : 1 })
      context.stroke(disc([x, y], radius))
      if (radius < 0.6 * em) return
      Object.assign(context, { fillStyle: size > 0.4 ? "#1f2933" : colours.muted, font: `${Math.min(em, radius * (n < 99 ? 1.15 : 0.9))}px ${colours.font}` })
      context.fillText(n + 1, x, y + 0.5)
    })
    if (!box) return
    Object.assign(context, { strokeStyle: colours.selected, lineWidth: 1 })
    context.strokeRect(...box[0], box[1][0] - box[0][0], box[1][1] - box[0][1])
  }

  drawAxes(context, colours) {
    const [{ em }, bottom] = [this, this.size[1] - 0.5 * this.em]
    Object.assign(context, { strokeStyle: colours.muted, fillStyle: colours.muted, font: `${0.9 * em}px ${colours.font}`, textAlign: "center", textBaseline: "middle" })
    context.stroke(new Path2D(`M${0.4 * em} ${bottom - 0.8 * em}V${bottom}h${0.6 * em}`))
    context.fillText("x", 1.4 * em, bottom)
    context.fillText("y", 0.4 * em, bottom - 1.4 * em)
  }
}
