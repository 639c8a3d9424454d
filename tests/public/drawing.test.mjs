import assert from 'node:assert/strict'
import { test } from 'node:test'
import { placeLabels } from '../../public/fix/line-labels.js'
import { placeNames } from '../../public/ui/point-labels.js'
import { unwrapped, viewOf } from '../../public/ui/mercator.js'
import { ticksBetween } from '../../public/ui/ticks.js'

const FIT = { leastSpanNm: 6, share: 1 }
const near = (value, expected, within) => assert.ok(Math.abs(value - expected) < within, `${value} is not ${expected}`)

test('at 60° a minute of latitude is drawn twice as long as one of longitude', () => {
  const { project, pxPerNm } = viewOf([[10, 60]], 300, 300, FIT)
  const [[x, y], [east], [, north]] = [
    [10, 60],
    [10 + 1 / 60, 60],
    [10, 60 + 1 / 60]
  ].map(project)
  near((y - north) / (east - x), 2, 0.001)
  near(y - north, pxPerNm, 0.02)
})

test('a line across 180° is drawn the short way, from either side', () => {
  assert.deepEqual(
    unwrapped([
      [179, 0],
      [-179, 1]
    ]),
    [
      [179, 0],
      [181, 1]
    ]
  )
  for (const middle of [179.99, -179.99]) {
    const [[from], [to]] = viewOf([[middle, 0]], 300, 300, FIT).trace([
      [179.98, 0],
      [-179.98, 0]
    ])
    assert.ok(from > 0 && to < 300)
    near(to - from, 120, 0.01)
  }
})

test('ticks are round figures within the range', () => {
  assert.deepEqual(ticksBetween(-0.35, 0.55, 5), [-0.2, 0, 0.2, 0.4])
})

test('the names of two lines that coincide go to opposite ends, and a line off the sheet has none', () => {
  const level = (name, y) => ({
    name,
    lines: [
      [
        [-50, y],
        [350, y]
      ]
    ]
  })
  const labels = placeLabels([level('Vega', 100), level('Deneb', 102), level('Altair', 900)], [300, 300], [])
  assert.deepEqual(
    labels.map(({ name, x, rotationDeg }) => [name, x < 150, rotationDeg]),
    [
      ['Vega', true, 0],
      ['Deneb', false, 0]
    ]
  )
})

test('two stars close together are named apart, and a name with no room is dropped unless it is needed', () => {
  const star = (name, x, needed = false) => ({ name, x, y: 100, radius: 3, needed })
  const [castor, pollux] = placeNames([star('Castor', 100), star('Pollux', 108)], () => true)
  assert.ok(castor.y > 100 && pollux.y < 100)
  const onlyBelow = (_, y) => y > 105
  assert.equal(placeNames([star('Castor', 100), star('Pollux', 101)], onlyBelow).length, 1)
  assert.equal(placeNames([star('Castor', 100), star('Pollux', 101, true)], onlyBelow).length, 2)
})
