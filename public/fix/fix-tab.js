// One round: the latest, or the one that the address names.

import { ship } from '../core/ship.js'
import { useStore } from '../core/store.js'
import { html } from '../ui/html.js'
import { BackLink, Card } from '../ui/layout.js'
import { Waiting } from '../ui/notes.js'
import { DeadReckoning } from './dead-reckoning.js'
import { NoSights, useRound } from './latest-round.js'
import { LineList } from './line-list.js'
import { PlottingSheet } from './plotting-sheet.js'
import { RoundResult } from './round-result.js'
import { RunGraph } from './run-graph.js'

/** @param {{path: string[]}} props */
export function FixTab({ path: [id] }) {
  const { status } = useStore(ship)
  const { round, isNone, error } = useRound(id)
  const hasResiduals = round?.sights.some((line) => line.residual_arcmin !== null)
  return html`
    ${id && html`<${BackLink} to="log">Log<//>`}
    <div class="columns">
      <div class="stack">
        ${
          round
            ? html`<${RoundResult} round=${round} /><${PlottingSheet} key=${round.id} round=${round} />`
            : html`<${isNone ? NoSights : Waiting} error=${error} />`
        }
      </div>
      <div class="stack">
        ${
          round &&
          html`
            <${Card} title="Sights" aside=${html`<small>${hasResiduals && 'Residual · '}Use</small>`}
              ><${LineList} round=${round}
            /><//>
            ${round.runs.map((run) => html`<${RunGraph} run=${run} />`)}
          `
        }
        ${status && !id && html`<${DeadReckoning} status=${status} />`}
      </div>
    </div>
  `
}
