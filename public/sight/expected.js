// The altitude to preset and where to look, running with the clock.

import { useShipTime } from '../core/clock.js'
import { angle, bearing, wrap180 } from '../core/format.js'
import { useQuery } from '../core/requests.js'
import { html } from '../ui/html.js'

/** Between answers the engine's own rates carry the figures on. */
const ASK_EVERY_MS = 15_000
const LONGEST_CARRY_MINUTES = 3

/** @param {number} offBowDeg starboard positive */
function fromTheBow(offBowDeg) {
  const size = Math.round(Math.abs(offBowDeg))
  return size < 3 ? 'ahead' : size > 177 ? 'astern' : `${size}° to ${offBowDeg > 0 ? 'starboard' : 'port'}`
}

/** @param {{body: string, limb?: string, headingDeg: number | null}} props */
export function Expected({ body, limb, headingDeg }) {
  const { ms } = useShipTime()
  const { data, error } = useQuery('/expected', { body, limb }, { everyMs: ASK_EVERY_MS, delayMs: 100 })
  const minutes = data && (ms - Date.parse(data.time)) / 60_000
  if (!data || Math.abs(minutes) > LONGEST_CARRY_MINUTES) return html`<p class="expected muted">${error?.message}</p>`
  const hsDeg = data.hs_deg + data.hs_rate_deg_per_min * minutes
  const znDeg = data.zn_deg + data.zn_rate_deg_per_min * minutes
  if (hsDeg < 0) return html`<p class="expected muted">${body} is below the horizon now.</p>`
  return html`
    <dl class="expected">
      <div>
        <dt>Expected Hs, ${data.hs_rate_deg_per_min < 0 ? 'falling' : 'rising'}</dt>
        <dd>${angle(hsDeg)}</dd>
      </div>
      <div>
        <dt>${headingDeg === null ? 'Bearing' : `Look ${fromTheBow(wrap180(znDeg - headingDeg))}`}</dt>
        <dd>${bearing(znDeg)}T</dd>
      </div>
    </dl>
  `
}
