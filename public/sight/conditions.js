// What carries over from sight to sight. The ship keeps it for every device; a change that has not reached her yet is
// kept here, and goes with each sight meanwhile.

import { asRefusal, write } from '../core/api.js'
import { ship, whenWritable } from '../core/ship.js'
import { createStore, keptStore } from '../core/store.js'

/** The sextant's and the observer's corrections are applied by the engine, from the ship's preferences. */
const OF_A_ROW = ['eye_m', 'ic', 'horizon', 'temp_c', 'pressure_hpa']

export const conditions = keptStore('conditions', {
  /** As typed, with units; empty clears one. */
  unsent: /** @type {Record<string, string>} */ ({}),
  shoreNm: '',
  /** Empty for the zone of the DR. */
  zone: ''
})

export const conditionsRefusal = createStore({ error: /** @type {import('../core/api.js').Refusal | null} */ (null) })

/**
 * @param {string} name
 * @param {string} text
 */
export const typeCondition = (name, text) => conditions.set({ unsent: { ...conditions.get().unsent, [name]: text } })

export async function sendConditions() {
  const sent = conditions.get().unsent
  if (!Object.keys(sent).length) return
  try {
    const changes = Object.fromEntries(Object.entries(sent).map(([name, text]) => [name, text || null]))
    const preferences = await write('PATCH', '/preferences', changes)
    const { status } = ship.get()
    if (status) ship.set({ status: { ...status, preferences } })
    const typedSince = Object.entries(conditions.get().unsent).filter(([name, text]) => text !== sent[name])
    conditions.set({ unsent: Object.fromEntries(typedSince) })
    conditionsRefusal.set({ error: null })
  } catch (thrown) {
    const error = asRefusal(thrown)
    conditionsRefusal.set({ error: error.mayPass ? null : error })
  }
}

/** The conditions as columns of a row, so that a sight which is sent late keeps those of its own time. */
export function conditionCells() {
  const { unsent, shoreNm } = conditions.get()
  /** @type {Record<string, unknown>} */
  const all = { ...ship.get().status?.preferences, ...unsent }
  const cells = Object.fromEntries(OF_A_ROW.map((name) => [name, all[name] ?? '']).filter(([, cell]) => cell !== ''))
  return all.horizon === 'shore' && shoreNm ? { ...cells, shore_nm: shoreNm } : cells
}

/** The zone description in hours, west positive. */
export function zoneHours() {
  const { zone } = conditions.get()
  return zone ? Number(zone) : 0 - Math.round((ship.get().status?.dr?.position?.longitude ?? 0) / 15)
}

whenWritable(sendConditions)
