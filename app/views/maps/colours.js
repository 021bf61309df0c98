// What the maps and the solid share: the colours of levels, their key, and a canvas to its size.

const { live, make } = tmlab
// Viridis, at five equal steps.
const STOPS = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]]
const SHADES = Array.from({ length: 256 }, (_, shade) => {
  const place = Math.min((shade / 255) * 4, 3.999)
  const [low, high] = STOPS.slice(Math.floor(place))
  return low.map((part, channel) => Math.round(part + (place % 1) * (high[channel] - part)))
})
const DEGREE = Math.PI / 180

const shadeOf = (level, { floor, top }) => Math.max(0, Math.min(255, ((255 * (level - floor)) / (top - floor)) | 0))

function colourKey({ floor, top }) {
  const [key, bar] = [make("div", "key"), make("div", "bar")]
  bar.style.background = `linear-gradient(0deg, ${STOPS.map((stop) => `rgb(${stop})`)})`
  key.append(make("span", "", `${top ? "+" : ""}${top} dB`), bar, make("span", "", String(floor)))
  return key
}

// A blank context whose unit is a CSS pixel.
function blank(canvas, width, height) {
  const [across, down] = [width, height].map((length) => Math.round(length * devicePixelRatio))
  if (canvas.width !== across || canvas.height !== down) Object.assign(canvas, { width: across, height: down })
  const context = tmlab.cleared(canvas)
  context.scale(devicePixelRatio, devicePixelRatio)
  return context
}
