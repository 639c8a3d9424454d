// A round's sights, each with its switch and whatever correction is suggested for it.

import { write } from '../core/api.js'
import { bearing, bodyName, clockTime, intercept, signed } from '../core/format.js'
import { useAction } from '../core/requests.js'
import { correctionText, correctionsOf } from '../sight/doubt.js'
import { ActionButton, Switch } from '../ui/controls.js'
import { classes, html } from '../ui/html.js'
import { Note, Problem, Warnings } from '../ui/notes.js'
import { inkOf } from './plotting-sheet.js'

/** @typedef {import('../core/types.js').Line} Line */

/** @param {{line: Line}} props */
export function Advice({ line: { id, diagnosis, warnings } }) {
  return html`
    ${
      diagnosis &&
      html`
        <${Note} tone="warn">
          <p>${diagnosis.message}</p>
          <div class="buttons">
            ${correctionsOf(diagnosis).map(
              (correction, rank) =>
                html`<${ActionButton} primary=${!rank} work=${() => write('PATCH', `/sights/${id}`, correction)}
                  >${correctionText(correction)}<//
                >`
            )}
          </div>
        <//>
      `
    }
    <${Warnings} warnings=${warnings} />
  `
}

/** @param {{line: Line, ink: string}} props */
function LineRow({ line, ink }) {
  const { run, error } = useAction()
  const { id, time, zn_deg: zn, intercept_nm: nm, residual_arcmin: residual, used, excluded } = line
  const name = `${bodyName(line)} ${clockTime(time)}`
  const details = [
    zn !== null && `Zn ${bearing(zn)}`,
    nm !== null && intercept(nm),
    !used && (excluded ? 'switched off' : 'set aside')
  ]
  return html`
    <li class="stack tight">
      <div class="line">
        <a class="row" href="#/log/${id}">
          <span
            ><b class=${classes('swatch', ink, !used && 'unused')}>${name}</b
            ><small>${details.filter(Boolean).join(' · ')}</small></span
          >
          ${residual !== null && html`<b title="Residual">${signed(residual)}′</b>`}
        </a>
        <${Switch}
          bare
          label="Use ${name}"
          on=${!excluded}
          onToggle=${(/** @type {boolean} */ on) => run(() => write('PATCH', `/sights/${id}`, { excluded: !on }))}
        />
      </div>
      <${Problem} error=${error} />
      <${Advice} line=${line} />
    </li>
  `
}

/** @param {{round: import('../core/types.js').Round}} props */
export const LineList = ({ round }) => html`
  <ul class="rows lines">
    ${round.sights.map((line) => html`<${LineRow} key=${line.id} line=${line} ink=${inkOf(round, line.id)} />`)}
  </ul>
`
