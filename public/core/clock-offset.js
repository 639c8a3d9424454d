// Ship's time from the device's two clocks. The steady one ignores being set, but may stop while the device sleeps.

/** Two clocks that part by more than this have been set, or have slept. */
const PARTED_MS = 300
/** A device's crystal may drift half a second in this time. */
const STALE_MS = 2 * 3600_000
/** Half of this is the most that a slow network can put the time out. */
const SLOWEST_ROUND_TRIP_MS = 2000

/** @typedef {{steadyMs: number, wallMs: number}} Instant as read on the device */
/** @typedef {Instant & {shipMs: number, roundTripMs: number}} Sync */

/**
 * The ship's clock was read about half-way through the round trip.
 * @param {number} shipMs
 * @param {number} sentSteadyMs
 * @param {Instant} received
 * @returns {Sync}
 */
export function syncFrom(shipMs, sentSteadyMs, received) {
  const roundTripMs = received.steadyMs - sentSteadyMs
  return { ...received, shipMs: shipMs + roundTripMs / 2, roundTripMs }
}

/**
 * Ship's time at an instant before or after the sync. It is `sure` when good to a second.
 * @param {Sync} sync
 * @param {Instant} instant
 */
export function shipTimeAt(sync, instant) {
  const bySteadyMs = instant.steadyMs - sync.steadyMs
  const byWallMs = instant.wallMs - sync.wallMs
  const parted = Math.abs(byWallMs - bySteadyMs) > PARTED_MS
  // Devices sleep far more often than they are set, and only the wall clock runs through a sleep.
  const slept = parted && byWallMs > bySteadyMs
  return {
    ms: sync.shipMs + (slept ? byWallMs : bySteadyMs),
    sure: !parted && Math.abs(bySteadyMs) < STALE_MS && sync.roundTripMs < SLOWEST_ROUND_TRIP_MS
  }
}
