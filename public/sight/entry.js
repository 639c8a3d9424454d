// A sight as it is being typed, and the row of the sight log that it becomes.

import { hasLimbs, isoDate } from '../core/format.js'

const HOUR_MS = 3600_000
const DAY_MS = 24 * HOUR_MS
/** A watch may be this much fast before a time of day is taken for yesterday's. */
const MOST_AHEAD_MS = HOUR_MS / 2
const TIME_OF_DAY = /^(\d\d?)[:. -]?(\d\d)[:. -]?(\d\d(?:[.,]\d*)?)$/

/**
 * Every field is text as it was typed.
 * @typedef {object} Entry
 * @property {string} id the server stores one sight for each id, however often it is sent
 * @property {string} body
 * @property {string} limb
 * @property {string} clock "ut", "zone" or "watch"
 * @property {string} date empty for the last day on which the time has passed
 * @property {string} time a time of day, or a date and time
 * @property {string} hs
 * @property {string} bearing of an unknown body
 * @property {string} transit
 * @property {string} remarks
 * @property {boolean} [unsure] marked while the page could not be sure of ship's time
 * @property {{field: string | null, message: string} | null} [refused] why the server sent it back
 */

/** Pages on a boat come by plain http, where there is no crypto.randomUUID. */
export const newId = () => [...crypto.getRandomValues(new Uint32Array(4))].map((part) => part.toString(36)).join('-')

/** @returns {Entry} */
export const blankEntry = () => ({
  id: newId(),
  body: '',
  limb: 'lower',
  clock: 'ut',
  date: '',
  time: '',
  hs: '',
  bearing: '',
  transit: '',
  remarks: ''
})

/**
 * An entry's fields for a time in UT, to a tenth of a second.
 * @param {number} ms
 */
export function timeFields(ms) {
  const [date, time] = new Date(Math.round(ms / 100) * 100).toISOString().split('T')
  return { clock: 'ut', date, time: time.slice(0, 10) }
}

/**
 * @param {{date: string, time: string}} entry
 * @param {number} clockNowMs what the entry's clock shows now
 * @returns {string | null} null while it is incomplete
 */
function dateAndTime({ date, time }, clockNowMs) {
  const text = time.trim()
  const [, hours, minutes, seconds] = TIME_OF_DAY.exec(text) ?? []
  if (!hours) return /^[\d:. ]*$/.test(text) ? null : text
  const sinceMidnightMs = (Number(hours) * 3600 + Number(minutes) * 60 + parseFloat(seconds)) * 1000
  const midnightMs = Math.floor((clockNowMs + MOST_AHEAD_MS - sinceMidnightMs) / DAY_MS) * DAY_MS
  return `${date || isoDate(midnightMs)} ${hours.padStart(2, '0')}:${minutes}:${seconds.replace(/[.,]$/, '')}`
}

/**
 * A time of day on the date that puts it nearest to a moment; a date and time is left as it is.
 * @param {string} time
 * @param {number} nearMs
 */
export const nearestDateAndTime = (time, nearMs) => dateAndTime({ date: '', time }, nearMs + DAY_MS / 2 - MOST_AHEAD_MS)

/**
 * The row to send, or the first field that is still wanted. A missing time is never taken as now: four seconds is a mile.
 * @param {Entry} entry
 * @param {number} nowMs
 * @param {number} zoneHours the zone description, west positive
 * @returns {{row: Record<string, unknown>, wanted?: undefined}
 *   | {row?: undefined, wanted: {field: string, message: string}}}
 */
export function rowOf(entry, nowMs, zoneHours) {
  const zone = entry.clock === 'zone' ? zoneHours : 0
  const time = dateAndTime(entry, nowMs - zone * HOUR_MS)
  const isUnknown = entry.body === 'unknown'
  const [, field, message] =
    [
      [!entry.body.trim(), 'body', 'Choose the body.'],
      [!time, 'time', 'Tap MARK, or type the time with its seconds.'],
      [!/\d/.test(entry.hs), 'hs', 'Type Hs, as the sextant reads.'],
      [isUnknown && !entry.bearing.trim(), 'bearing', 'Type the body’s rough true bearing, so that it can be named.']
    ].find(([isMissing]) => isMissing) ?? []
  if (field) return { wanted: { field: String(field), message: String(message) } }
  const cells = {
    body: entry.body.trim(),
    limb: hasLimbs(entry.body) ? entry.limb : '',
    [entry.clock === 'watch' ? 'watch_time' : 'time']: time,
    zone: entry.clock === 'zone' ? zone : '',
    hs: entry.hs,
    bearing: isUnknown ? entry.bearing : '',
    transit: entry.transit,
    remarks: entry.remarks
  }
  return { row: Object.fromEntries(Object.entries(cells).filter(([, cell]) => cell !== '')) }
}
