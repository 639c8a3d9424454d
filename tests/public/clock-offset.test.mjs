import assert from 'node:assert/strict'
import { test } from 'node:test'
import { shipTimeAt, syncFrom } from '../../public/core/clock-offset.js'

const SHIP_MS = Date.parse('2026-12-21T20:00:00Z')
const WRONG_WALL_MS = Date.parse('2001-01-01T00:00:00Z')
const after = (steadyMs, wallMs = steadyMs) => ({ steadyMs, wallMs: WRONG_WALL_MS + wallMs })
// Asked at 0, read aboard at 400, answered at 800.
const sync = syncFrom(SHIP_MS, 0, after(800))

test('half the round trip is allowed for, whatever the device’s date', () => {
  assert.deepEqual(shipTimeAt(sync, after(10_400)), { ms: SHIP_MS + 10_000, sure: true })
})

test('a tap made before the sync is timed by it', () => {
  assert.deepEqual(shipTimeAt(sync, after(-4600)), { ms: SHIP_MS - 5000, sure: true })
})

test('a sleep is counted by the wall clock, and leaves the time in doubt', () => {
  assert.deepEqual(shipTimeAt(sync, after(1400, 600_400)), { ms: SHIP_MS + 600_000, sure: false })
})

test('setting the device back does not move ship’s time', () => {
  assert.deepEqual(shipTimeAt(sync, after(5400, -3_600_000)), { ms: SHIP_MS + 5000, sure: false })
})

test('an old sync and a slow one are in doubt', () => {
  assert.equal(shipTimeAt(sync, after(3 * 3600_000)).sure, false)
  assert.equal(shipTimeAt(syncFrom(SHIP_MS, 0, after(2500)), after(2600)).sure, false)
})
