// The modules that need no page. `test_modules.py` runs this.

import assert from "node:assert/strict"
import { test } from "node:test"
import { figure, lineName, periodText, typedNumber } from "../../app/browser/words.js"
import { Work } from "../../app/course/work.js"
import { Course } from "../../app/lessons/course.js"
import { Timing } from "../../app/physics/timing.js"
import { tenths } from "../../app/views/power/shares.js"
import { essential } from "../../app/views/readouts/kinds.js"

const near = (found, wanted) => found.forEach((value, i) => assert.ok(Math.abs(value - wanted[i]) < 1e-9, `${found} is not ${wanted}`))

test("a pulse stops at its neighbour, and keeps to the shortest that the switches can make", () => {
  const table = { element: [0, 0], start: [0.1, 0.6], duration: [0.2, 0.2], position: [0] }
  const free = new Timing(table)
  free.grip([0], "body")(0.7)
  near(free.start, [0.4, 0.6])
  const clocked = new Timing({ ...table, ticks: 10, minTicks: 2 })
  clocked.grip([0], "end")(-0.1)
  clocked.grip([1], "start")(-0.5)
  near([...clocked.duration, clocked.start[1]], [0, 0.7, 0.1])
})

test("the power bars add up to 100", () => {
  let seed = 1
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647
  for (let trial = 0; trial < 200; trial++) {
    const sizes = Array.from({ length: 2 + (trial % 12) }, random)
    const shares = sizes.map((size) => (100 * size) / sizes.reduce((a, b) => a + b))
    const shown = tenths(shares.slice(0, -1))
    near([shown.reduce((a, b) => a + b)], [100])
    assert.ok(shown.every((share, i) => Math.abs(share - shares[i]) <= 0.1))
  }
})

test("numbers are written and read as a person would", () => {
  assert.deepEqual([figure(-0.01, "dB"), figure(-250, "dB"), figure(null), figure(24.25, "%", 0)], ["0.0 dB", "nothing", "–", "24%"])
  assert.deepEqual(["0,25", "−3", "", "1 2"].map(typedNumber), [0.25, -3, NaN, NaN])
  assert.equal(periodText(25e3), " of 40 µs")
  const names = (carrierHz, modulationHz) => [-2, 0, 1].map((order) => lineName({ carrierHz, modulationHz }, order))
  assert.deepEqual(names(null, null), ["f0 - 2·fp", "f0", "f0 + fp"])
  assert.deepEqual(names(null, 25e3), ["f0 - 50 kHz", "f0", "f0 + 25 kHz"])
  assert.deepEqual(names(9e8, null), ["f0 - 2·fp", "900 MHz", "f0 + fp"])
  assert.deepEqual(names(2.4e9, 10), ["2.39999998 GHz", "2.4 GHz", "2.40000001 GHz"])
})

test("a beginner is shown a harmonic that beats the first", () => {
  assert.equal(essential({ sbl1: -12, worst: -12 }).at(-1), "switches")
  assert.equal(essential({ sbl1: null, worst: -14 }).at(-1), "worst")
})

test("Next shows an outcome before it moves on, and a challenge keeps its hints", () => {
  const step = (id, more) => ({ id, hints: [], predict: null, answer: null, ...more })
  const first = { name: "a", steps: [step(7, { predict: { outcome: {} } }), step(0, { hints: [[]], answer: {} })] }
  const course = new Course([first, { name: "b", steps: [step(0, { predict: { outcome: null } })] }])
  course.place = course.at(first, 0)
  const visited = ["forward", "forward", "help", "back", "forward", "forward", "help", "again", "forward"].map((move) => {
    course.place = course[move]()
    return Object.values(course.place).join()
  })
  assert.deepEqual(visited, ["a,7,0,0", "a,0,,0", "a,0,,1", "a,7,,0", "a,7,0,0", "a,0,,1", "a,0,,2", "a,0,,1", "b,0,,0"])
  assert.equal(course.forward(), null)
  assert.deepEqual(course.resumption({ last: ["a", 0] }), { lesson: first, index: 1 })
  assert.equal(course.resumption({ last: ["a", 0], "done:a": true }).lesson.name, "b")
})

test("work is one step of Undo a gesture, and edits outlast a field that leaves the timing alone", () => {
  const state = (position, start = [0, 0]) => ({ antennas: 0, table: { position, start, duration: [1, 1] } })
  const fields = [{ name: "spacing", value: 1, values: [1, 2, 3, 4] }]
  const recording = { antennas: [{}], states: [state([0, 1]), state([0, 2]), state([0, 3], [0, 0.5])] }
  const work = new Work(recording, { state: 0, fields, grid: [0, 1, 2, null] })
  for (const start of [0.1, 0.2]) work.edit({ rows: [1], gesture: 1, start: [start] })
  assert.ok(work.set("spacing", 2, null))
  assert.deepEqual([work.table().position, work.table().start], [[0, 2], [0, 0.2]])
  assert.ok(work.set("spacing", 3, null) && !work.isEdited && !work.set("spacing", 4, null))
  for (let step = 0; step < 3; step++) work.step(true)
  assert.deepEqual([work.edits, work.past], [{}, []])
  work.resume({ start: [0], duration: [1] })
  assert.deepEqual(work.edits, {})
})
