// A lesson's text, with its formulas, as elements.

import { make } from "../browser/dom.js"
/** @import { Piece, Prose } from "./course.js" */

/** @param {Piece} piece @returns {Node} */
function nodeOf(piece) {
  if (typeof piece === "string") return document.createTextNode(piece)
  const [tag, attributes, children] = piece
  const node = document.createElementNS("http://www.w3.org/1998/Math/MathML", tag)
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value)
  node.append(...children.map(nodeOf))
  return node
}

/** As one line. @param {Prose} prose */
export function inline(prose) {
  return prose.flat().map(nodeOf)
}

/** @param {Prose} prose @param {string} lead What the first paragraph begins with. */
export function paragraphs(prose, className = "", lead = "") {
  return prose.map((pieces, index) => {
    const paragraph = make("p", className, index ? "" : lead)
    pieces.forEach((piece, at) => {
      const [before, node] = [pieces[at - 1], nodeOf(piece)]
      // A line must not begin with the comma that follows a formula.
      if (typeof piece === "string" && before && /^[,.:;]/.test(piece) && paragraph.lastChild) {
        const joined = make("span", "joined")
        joined.append(paragraph.lastChild, piece[0])
        paragraph.append(joined, piece.slice(1))
      } else paragraph.append(node)
    })
    return paragraph
  })
}
