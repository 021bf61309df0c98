// The recordings in the file, each of which is unpacked when it is first needed.

/** @import { Lesson } from "../lessons/course.js" */
/** @import { Finding } from "../lessons/checks.js" */
/** @import { Table } from "../physics/table.js" */
/** @import { Run } from "../views/readouts/run.js" */

/**
 * As `recording.py` and `states.py` write them.
 * @typedef {{design: any, antennas: number, table: Table, findings: Finding[], [feed: string]: any}} State
 * @typedef {{name: string, label: string, hint: string, kind: "tick" | "menu" | "slider", value: any, values: any[], names?: string[]}} Field
 * @typedef {{label: string, frames: number[], report: Partial<Run> | null, harmonics: number[], chart: string | null}} RecordedRun
 * @typedef {object} RecordedScene
 * @property {number} state
 * @property {Record<string, any>} display
 * @property {string[]} views
 * @property {Field[]} [fields]
 * @property {(number | null)[]} [grid] The state for each combination of the fields' values, the last field's changing fastest.
 * @property {number[]} [jammerStates] The state for each whole degree of the jammer, from -90°.
 * @property {RecordedRun | null} [run]
 * @typedef {{scenes: Record<string, RecordedScene>, states: State[], antennas: object[], isByHand?: boolean, leftOut: string[]}} Recording
 * @typedef {Lesson & {recordings: Record<number, number>}} RecordedLesson
 * @typedef {object} Contents
 * @property {"course" | "homework" | "figure"} kind
 * @property {string} id
 * @property {string} title
 * @property {string} workbench
 * @property {{name: string, digest: string, variants: number[]}[]} lessons
 * @property {number} explore
 * @property {string[]} [show]
 * @property {string[]} packs
 */

/** @param {BlobPart} content @param {CompressionStream | DecompressionStream} stream */
function through(content, stream) {
  return new Response(new Blob([content]).stream().pipeThrough(stream))
}

/** @param {string} pack @returns {Promise<any>} */
export function unpacked(pack) {
  const [text, bytes] = [atob(pack), new Uint8Array(Math.ceil((3 * pack.length) / 4))]
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i)
  return through(bytes.subarray(0, text.length), new DecompressionStream("deflate")).json()
}

/** As the part of a workbench's link after the #. @param {unknown} data */
export async function asLink(data) {
  const bytes = new Uint8Array(await through(JSON.stringify(data), new CompressionStream("deflate")).arrayBuffer())
  const text = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""))
  return `v1.${text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`
}
