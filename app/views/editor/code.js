// Painting a space-time code: the palette of its states, and a stroke over its slots.

class Palette {
  constructor() {
    this.box = Object.assign(tmlab.make("div", "palette"), { hidden: true })
    this.brush = 1
  }

  show({ states }) {
    this.box.hidden = !states
    if (this.key === (this.key = String(states)) || !states) return
    const swatches = states.map(([size, degrees], state) => {
      const phase = `${Math.round((degrees + 360) % 360)}°`
      const swatch = tmlab.make("button", "", states.length > 4 ? String(state) : size ? phase : "Off")
      swatch.style.background = tmlab.live.phaseColour(size, degrees)
      swatch.dataset.testid = `state-${state}`
      return Object.assign(swatch, { title: `Paint state ${state}: ${size.toPrecision(2)} at ${phase}.`, onclick: () => this.choose(state) })
    })
    this.box.replaceChildren(...swatches)
    this.choose(Math.min(this.brush, states.length - 1))
  }

  choose(state) {
    this.brush = state
    ;[...this.box.children].forEach((swatch, each) => (swatch.ariaPressed = each === state))
  }
}

class Stroke {
  // Begun on a slot that has the brush's state already, it paints the next, so a click always shows.
  constructor(timing, from, brush) {
    Object.assign(this, { from, rows: new Set(), gesture: tmlab.newGesture() })
    this.state = timing.state[timing.slotAt(from)] === brush ? (brush + 1) % timing.states.length : brush
  }

  // Paints up to a place, and returns whether that reached a new slot.
  reach(timing, to) {
    const [{ from }, before] = [this, this.rows.size]
    const steps = 1 + 2 * Math.ceil(Math.abs(to[0] - from[0]) * timing.rowsOf[0].length + Math.abs(to[1] - from[1]))
    for (let step = 0; step <= steps; step++) {
      const row = timing.slotAt(from.map((part, axis) => part + ((to[axis] - part) * step) / steps))
      if (row !== undefined) this.rows.add(row)
    }
    this.from = to
    for (const row of this.rows) timing.paint(row, this.state)
    return this.rows.size > before
  }
}
