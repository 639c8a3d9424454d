// The bodies worth shooting now, one tap each.

import { useState } from 'preact/hooks'
import { shipTime, useShipTime } from '../core/clock.js'
import { angle, bearing } from '../core/format.js'
import { useQuery } from '../core/requests.js'
import { ship } from '../core/ship.js'
import { useStore } from '../core/store.js'
import { choiceOf, useSkyNow, useTwilight } from '../sky/plans.js'
import { html } from '../ui/html.js'
import { Icon } from '../ui/icons.js'
import { aimAt } from './desk.js'

/** The twilight's own choice is shown from this long before it until this long after, so that the buttons hold still. */
const ABOUT_TWILIGHT_MS = 15 * 60_000
const SAME_ROUND_MS = 30 * 60_000
/** Out of contact, the names still serve, but a body moves up to a degree in this time. */
const FIGURES_LAST_MS = 4 * 60_000
const WITHOUT_A_PLAN = [{ body: 'Sun' }, { body: 'Moon' }]

/** @typedef {import('../sky/plans.js').Sky} Sky */

/**
 * @param {Sky} now
 * @param {Sky | null} planned
 */
function bestNames(now, planned) {
  const { start = '', end = '' } = planned?.twilight ?? {}
  const nowMs = Date.parse(now.time)
  const isStarTime = nowMs > Date.parse(start) - ABOUT_TWILIGHT_MS && nowMs < Date.parse(end) + ABOUT_TWILIGHT_MS
  if (now.light === 'day') return now.bodies.map(({ body }) => body)
  return (planned && isStarTime ? planned : now).bodies.filter(({ best }) => best).map(({ body }) => body)
}

/** The bodies that the round under way already has. */
function useTaken() {
  /** @type {import('../core/types.js').Round | undefined} */
  const round = useQuery('/rounds', { limit: 1 }).data?.rounds[0]
  const recent = round?.sights.filter(
    ({ time, used }) => used && Math.abs(shipTime().ms - Date.parse(time)) < SAME_ROUND_MS
  )
  return recent?.map(({ body }) => body) ?? []
}

/** @param {{aim: import('./entry.js').Entry}} props */
export function BodyPicker({ aim }) {
  const { status } = useStore(ship)
  const [showsAll, setShowsAll] = useState(false)
  const [now, planned, taken] = [useSkyNow().data, useTwilight().data, useTaken()]
  const nowMs = useShipTime(60_000).ms
  const isFresh = now !== null && nowMs - Date.parse(now.time) < FIGURES_LAST_MS
  const best = now ? bestNames(now, planned) : []
  /** @type {(Partial<import('../sky/plans.js').PlannedBody> & {body: string})[]} */
  const bodies =
    now?.bodies.filter(({ body }) => showsAll || best.includes(body) || body === aim.body) ?? WITHOUT_A_PLAN
  /** @param {{body: string, limb?: string | null}} chosen */
  const choose = (chosen) => {
    aimAt(choiceOf(chosen))
    setShowsAll(false)
  }
  return html`
    <div class="bodies" role="group" aria-label="Bodies">
      ${bodies.map(
        ({ body, limb, hs_deg: hs, zn_deg: zn }) => html`
          <button type="button" key=${body} aria-pressed=${body === aim.body} onClick=${() => choose({ body, limb })}>
            <b>${body}</b>
            ${taken.includes(body) && html`<span class="taken" role="img" aria-label="Taken"><${Icon} name="good" /></span>`}
            ${isFresh && hs !== undefined && zn !== undefined && html`<small>${angle(hs, 0)} · ${bearing(zn)}</small>`}
          </button>
        `
      )}
      ${
        (showsAll || aim.body === 'unknown') &&
        html`
          <button type="button" aria-pressed=${aim.body === 'unknown'} onClick=${() => choose({ body: 'unknown' })}>
            <b>Unknown</b><small>name it for me</small>
          </button>
        `
      }
      ${
        now &&
        html`<button type="button" class="more" aria-expanded=${showsAll} onClick=${() => setShowsAll(!showsAll)}>
          ${showsAll ? 'Fewer' : 'More…'}
        </button>`
      }
    </div>
    ${
      status &&
      !status.dr?.position &&
      html`<p class="receipt muted">
        With a DR, the best bodies show here.<a class="link" href="#/fix">Set the DR</a>
      </p>`
    }
  `
}
