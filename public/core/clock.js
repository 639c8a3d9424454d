// Keeps this page in step with ship's time.

import { useEffect, useState } from 'preact/hooks'
import { read } from './api.js'
import { shipTimeAt, syncFrom } from './clock-offset.js'
import { createStore } from './store.js'

const SAMPLES = 4
const SAMPLE_TIMEOUT_MS = 4000
const RESYNC_MS = 60_000
const STEP_MS = 1000

/** @typedef {import('./clock-offset.js').Instant} Instant */

export const clock = createStore({ sync: /** @type {import('./clock-offset.js').Sync | null} */ (null) })

/**
 * @param {number} [steadyMs] an event's timeStamp; by default, now
 * @returns {Instant}
 */
export function instant(steadyMs = performance.now()) {
  return { steadyMs, wallMs: Date.now() - (performance.now() - steadyMs) }
}

/** Until the ship has answered, this is the device's own time and is not `sure`. */
export function shipTime(at = instant()) {
  const { sync } = clock.get()
  return sync ? shipTimeAt(sync, at) : { ms: at.wallMs, sure: false }
}

let isSyncing = false

/** Of several round trips the quickest is kept, because it leaves least room for a one-sided delay. */
async function synchronise() {
  if (isSyncing) return
  isSyncing = true
  const samples = []
  try {
    while (samples.length < SAMPLES) {
      const sentSteadyMs = performance.now()
      const { time } = await read('/time', {}, SAMPLE_TIMEOUT_MS)
      samples.push(syncFrom(Date.parse(time), sentSteadyMs, instant()))
    }
    clock.set({ sync: samples.reduce((best, each) => (each.roundTripMs <= best.roundTripMs ? each : best)) })
  } catch {
    // The last sync still serves, and the status line reports the lost connection.
  } finally {
    isSyncing = false
  }
}

/**
 * Synchronises if it is due, or if a time that the ship has just given is not one that our clock passed meanwhile.
 * @param {string} time
 * @param {Instant} asked
 */
export function checkClock(time, asked) {
  const now = shipTime()
  const hasStepped = Date.parse(time) < shipTime(asked).ms - STEP_MS || Date.parse(time) > now.ms + STEP_MS
  const isDue = now.ms - (clock.get().sync?.shipMs ?? 0) > RESYNC_MS
  if (!now.sure || hasStepped || isDue) void synchronise()
}

/** Ship's time, drawn again each time that it passes a multiple of `everyMs`. */
export function useShipTime(everyMs = 1000) {
  const [, setTicks] = useState(0)
  useEffect(() => {
    let timer = 0
    const tick = () => {
      clearTimeout(timer)
      setTicks((ticks) => ticks + 1)
      timer = setTimeout(tick, everyMs - (shipTime().ms % everyMs) + 2)
    }
    const unsubscribe = clock.subscribe(tick)
    tick()
    return () => {
      unsubscribe()
      clearTimeout(timer)
    }
  }, [everyMs])
  return shipTime()
}
