// Making and changing elements. Text is only ever set as text.

/**
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag @param {Record<string, unknown>} more Its other properties. @returns {HTMLElementTagNameMap[T]}
 */
export function make(tag, className = "", text = "", more = {}) {
  return Object.assign(document.createElement(tag), { className, textContent: text }, more)
}

/** @param {string} text @param {string} title @param {() => unknown} action */
export function button(text, title, action, className = "") {
  return make("button", className, text, { title, type: "button", onclick: () => void action() })
}

/** @param {Element} node @param {Record<string, string | number | boolean>} attributes */
export function setAttributes(node, attributes) {
  for (const [name, value] of Object.entries(attributes)) if (node.getAttribute(name) !== String(value)) node.setAttribute(name, String(value))
}

/** @template {keyof SVGElementTagNameMap} T @param {T} tag @param {Record<string, string | number>} attributes @param {Element} [parent] */
export function shape(tag, attributes, parent, text = "") {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag)
  setAttributes(node, attributes)
  node.textContent = text
  parent?.append(node)
  return node
}

/** The same text again would lay the page out again. @param {Node} node @param {string} text */
export function write(node, text) {
  if (node.textContent !== text) node.textContent = text
}

/** @template {HTMLElement | SVGElement} T @param {T} node @param {string} id */
export function withTestId(node, id) {
  node.dataset.testid = id
  return node
}

/** A part of the page's own markup. @param {string} selector */
export function part(selector) {
  return /** @type {HTMLElement} */ (document.querySelector(selector))
}

/** @param {string} selector @param {ParentNode} within */
export function parts(selector, within = document) {
  return /** @type {HTMLElement[]} */ ([...within.querySelectorAll(selector)])
}

/** A blank context whose unit is a CSS pixel. Safari's `reset` does not repaint. @param {HTMLCanvasElement} canvas @param {number[]} size */
export function blank(canvas, size) {
  const [width, height] = size.map((length) => Math.round(length * devicePixelRatio))
  canvas.width = width
  if (canvas.height !== height) canvas.height = height
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"))
  context.scale(devicePixelRatio, devicePixelRatio)
  return context
}

/** @param {Element} node @param {string} name A colour or a font of page.css. */
export function styleOf(node, name) {
  return getComputedStyle(node).getPropertyValue(`--${name}`).trim()
}

/** @param {Element} node */
export function fontSize(node) {
  return parseFloat(getComputedStyle(node).fontSize)
}

/** @param {Element} node @param {{clientX: number, clientY: number}} event */
export function placeIn(node, { clientX, clientY }) {
  const { left, top } = node.getBoundingClientRect()
  return [clientX - left, clientY - top]
}

/** Returns what tells whether its arguments differ from those it was last given. */
export function changeDetector() {
  let last = ""
  return (/** @type {unknown[]} */ ...values) => {
    const [before, now] = [last, JSON.stringify(values)]
    last = now
    return now !== before
  }
}

/** Hands the user a file. @param {string} name @param {BlobPart} content */
export function download(name, content) {
  const href = URL.createObjectURL(new Blob([content]))
  make("a", "", "", { href, download: name }).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}
