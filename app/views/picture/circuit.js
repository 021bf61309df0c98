// The hardware under the waves: a source, its feed line, and a switch and an antenna for each
// element. The antennas stand to the waves' scale, and their lines fan out to give the switches room.

// The least room, in pixels, in which a switch is drawn as a lever.
const LEVER_FROM = 5

class Circuit {
  constructor(position, width, height, em) {
    const [low, high] = [Math.min(...position), Math.max(...position)]
    const isLarge = height > 16 * em
    const depth = Math.min(0.42 * height, (isLarge ? 7.4 : 4.6) * em)
    // Wide enough that a beam has formed by the far edge, as long as its crests can be seen.
    const span = Math.max(24, Math.min(4.2 * (high - low), 44), 1.35 * (high - low))
    Object.assign(this, { em, isLarge, size: [width, height], position })
    this.sky = { width, height: height - depth, origin: width / 2, middle: (low + high) / 2, scale: width / span }
    const margin = isLarge ? 5.2 * em : 1.9 * em
    this.pitch = Math.min((width - 2 * margin) / position.length, 3.2 * em)
    const order = [...position.keys()].sort((a, b) => position[a] - position[b])
    this.columns = []
    order.forEach((n, rank) => (this.columns[n] = width / 2 + (rank - (order.length - 1) / 2) * this.pitch))
    const at = (share) => this.sky.height + share * depth
    this.y = { antenna: at(0), stem: at(0.14), fan: at(0.42), open: at(0.52), pivot: at(0.75), feed: at(0.88) }
    this.tip = Math.min(0.09 * depth, 0.42 * this.sky.scale * ((high - low) / (position.length - 1) || 1))
  }

  antennaX(n) {
    return this.sky.origin + (this.position[n] - this.sky.middle) * this.sky.scale
  }

  // The element whose antenna, line or switch is at a point.
  elementAt(x, y) {
    if (y < this.y.antenna - 4) return null
    const share = Math.min(1, Math.max(0, (y - this.y.stem) / (this.y.fan - this.y.stem)))
    const away = this.columns.map((column, n) => Math.abs(x - share * column - (1 - share) * this.antennaX(n)))
    const least = Math.min(...away)
    return least <= Math.max(this.pitch / 2, 4) ? away.indexOf(least) : null
  }

  // `states` has what each switch passes now, as [size from 0 to 1, phase].
  draw(context, states, colourOf, colours) {
    const { y, em, columns, pitch, tip } = this
    const thickness = Math.min(this.isLarge ? 2 : 1.4, Math.max(0.6, pitch / 3))
    Object.assign(context, { lineCap: "round", lineJoin: "round" })
    this.drawFeed(context, colours)
    // One path for each colour, since a long array has hundreds of lines.
    const paths = new Map()
    states.forEach(([size, phase], n) => {
      const colour = colourOf(n, size > 0.02)
      if (!paths.has(colour)) paths.set(colour, new Path2D())
      const [path, x, antenna] = [paths.get(colour), columns[n], this.antennaX(n)]
      path.moveTo(x, y.feed)
      path.lineTo(x, y.pivot)
      const [length, swing] = [y.pivot - y.open, Math.asin(Math.min(0.6, (0.6 * pitch) / (y.pivot - y.open)))]
      if (phase !== null && pitch >= 2 * LEVER_FROM) this.addDial(path, x, size, phase)
      else if (pitch >= LEVER_FROM) path.lineTo(x + length * Math.sin(swing * (1 - size)), y.pivot - length * Math.cos(swing * (1 - size)))
      else path.lineTo(x, y.pivot - size * length)
      for (const contact of phase === null && pitch >= LEVER_FROM ? [y.pivot, y.open] : []) {
        path.moveTo(x + 0.8 * thickness, contact)
        path.arc(x, contact, 0.8 * thickness, 0, 2 * Math.PI)
      }
      path.moveTo(x, y.open)
      path.lineTo(x, y.fan)
      path.lineTo(antenna, y.stem)
      path.lineTo(antenna, y.antenna + 1.6 * tip)
      path.lineTo(antenna - tip, y.antenna)
      path.lineTo(antenna + tip, y.antenna)
      path.lineTo(antenna, y.antenna + 1.6 * tip)
    })
    for (const colour of [colours.off, colours.lit, colours.selected, colours.pointed].filter((each) => paths.has(each))) {
      const isMarked = colour === colours.selected || colour === colours.pointed
      Object.assign(context, { strokeStyle: colour, lineWidth: isMarked ? thickness + 1.5 : thickness })
      context.stroke(paths.get(colour))
    }
    if (!this.isLarge) return
    Object.assign(context, { fillStyle: colours.muted, font: `${em}px ${colours.font}`, textBaseline: "middle", textAlign: "right" })
    context.fillText("Switches", columns.reduce((a, b) => Math.min(a, b)) - 0.8 * em, (y.open + y.fan) / 2 + 0.3 * em)
    context.fillText("Antennas", this.antennaX(this.position.indexOf(Math.min(...this.position))) - 1.4 * em, y.antenna + 0.6 * em)
    context.textAlign = "left"
    context.fillText("Feed", Math.max(...columns) + 0.8 * em, y.feed)
  }

  // A multi-level switch is a hand that shows its level and its phase.
  addDial(path, x, size, phase) {
    const { pivot, open } = this.y
    const [radius, centre] = [Math.min(0.42 * this.pitch, (pivot - open) / 2), (pivot + open) / 2]
    path.lineTo(x, centre + radius)
    path.arc(x, centre, radius, Math.PI / 2, 2.5 * Math.PI)
    path.moveTo(x, centre)
    path.lineTo(x + size * radius * Math.cos(phase), centre - size * radius * Math.sin(phase))
    path.moveTo(x, centre - radius)
    path.lineTo(x, open)
  }

  drawFeed(context, colours) {
    const [radius, y] = [0.09 * (this.size[1] - this.sky.height) + 1, this.y.feed]
    const x = Math.min(...this.columns) - radius - 0.6 * this.em
    const path = new Path2D(`M${x - 0.6 * radius} ${y}q${0.3 * radius} ${-radius} ${0.6 * radius} 0t${0.6 * radius} 0M${x + radius} ${y}H${Math.max(...this.columns)}M${x + radius} ${y}`)
    path.arc(x, y, radius, 0, 2 * Math.PI)
    Object.assign(context, { strokeStyle: colours.lit, lineWidth: this.isLarge ? 2 : 1.4 })
    context.stroke(path)
  }
}
