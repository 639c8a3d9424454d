// How far each round lay from GNSS, over the voyage.

import { WIDE } from '../core/device.js'
import { count, day, hourAndMinute, miles } from '../core/format.js'
import { Graph } from '../ui/graph.js'
import { html } from '../ui/html.js'
import { Fold } from '../ui/layout.js'

const MINUTE_MS = 60_000
const DAY_MINUTES = 1440
const MINUTE_STEPS = [1, 5, 10, 30, 60, 180, 360, 720]
const DAY_STEPS = [1, 2, 5, 10, 30, 90, 365].map((days) => days * DAY_MINUTES)

/** @param {{rounds: import('../core/types.js').Round[]}} props newest first */
export function GnssGraph({ rounds }) {
  const checks = rounds.flatMap(({ time, gnss }) => (gnss ? [{ ...gnss, x: Date.parse(time) / MINUTE_MS }] : []))
  if (checks.length < 2) return null
  const times = checks.map(({ x }) => x)
  const isDays = Math.max(...times) - Math.min(...times) > 1.5 * DAY_MINUTES
  const beyond = checks.filter(({ diverged }) => diverged).length
  const summary = `${count(checks.length, 'round')}, ${beyond || 'none'} farther than allowed`
  const farthestNm = Math.max(...checks.map((each) => each.distance_nm))
  const caption = `The farthest was ${miles(farthestNm)} off. A dash is what that round allowed.`
  const dots = checks.flatMap(({ x, distance_nm: y, allowed_nm: allowed, diverged }) => [
    ...(allowed === null ? [] : [{ x, y: allowed, look: 'limit' }]),
    { x, y, look: diverged ? 'alarm' : undefined }
  ])
  const text = (/** @type {number} */ minutes) => (isDays ? day : hourAndMinute)(minutes * MINUTE_MS)
  return html`
    <${Fold} title="Distance from GNSS" summary=${summary} startOpen=${WIDE.matches}>
      <${Graph}
        label="Distance from GNSS against time. ${caption}"
        x=${{ text, steps: isDays ? DAY_STEPS : [...MINUTE_STEPS, ...DAY_STEPS], leastSpan: 5 }}
        y=${{ text: (/** @type {number} */ nm) => `${nm} nm`, include: [0] }}
        dots=${dots}
      />
      <p class="muted">${caption}</p>
    <//>
  `
}
