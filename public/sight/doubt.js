// The question that an unlikely sight gets before it is saved.

import { useLayoutEffect, useRef } from 'preact/hooks'
import { angle, bodyName, dayAndTime, intercept } from '../core/format.js'
import { html } from '../ui/html.js'
import { Note } from '../ui/notes.js'
import { timeFields } from './entry.js'

/**
 * @typedef {object} Preview
 * @property {string} body
 * @property {string} time
 * @property {number | null} zn_deg
 * @property {number | null} intercept_nm
 * @property {boolean} unlikely
 * @property {import('../core/types.js').Diagnosis | null} diagnosis
 * @property {string[]} warnings
 */

/**
 * What may be changed, the likelier first.
 * @param {import('../core/types.js').Diagnosis | null} diagnosis
 */
export const correctionsOf = (diagnosis) => [diagnosis, diagnosis?.alternative].flatMap((each) => each?.correction ?? [])

/**
 * A diagnosis's correction in a few words, for its button.
 * @param {Record<string, any>} correction
 */
export function correctionText({ body, limb, hs, ho, time }) {
  const altitude = hs ?? ho
  const parts = [
    body ? bodyName({ body, limb }) : limb && `${limb} limb`,
    typeof altitude === 'number' ? angle(altitude) : altitude,
    time && dayAndTime(time)
  ]
  return `Change to ${parts.filter(Boolean).join(', ') || 'the suggested entry'}`
}

/**
 * @param {Record<string, any>} correction
 * @returns {Partial<import('./entry.js').Entry>}
 */
const asTyped = ({ body, limb, hs, time }) => ({
  ...(body && { body }),
  ...(limb && { limb }),
  ...(hs !== undefined && { hs: typeof hs === 'number' ? angle(hs).replace('′', '').replace('−', '-') : hs }),
  ...(time && timeFields(Date.parse(time)))
})

/**
 * @param {{preview: Preview, onCorrect: (changes: Partial<import('./entry.js').Entry>) => void, onSave: () => void,
 *   onBack: () => void}} props
 */
export function Doubt({ preview: { intercept_nm: nm, diagnosis, warnings }, onCorrect, onSave, onBack }) {
  const box = useRef(/** @type {HTMLElement | null} */ (null))
  // The box takes the focus, not a button, so that a second Enter answers nothing.
  useLayoutEffect(() => box.current?.focus(), [])
  return html`
    <div class="doubt" ref=${box} tabindex="-1">
      <${Note} tone="warn" role="alert">
        <b>${nm === null ? 'This sight is unlikely.' : `An intercept of ${intercept(nm)} is unlikely.`}</b>
        <p>
          ${diagnosis?.message ?? 'Check the body, the reading and the time. If they are right, the DR may be wrong.'}
        </p>
        ${warnings.map((warning) => html`<p>${warning}</p>`)}
        <div class="buttons">
          ${correctionsOf(diagnosis).map(
            (correction, rank) =>
              html`<button type="button" class=${rank ? '' : 'primary'} onClick=${() => onCorrect(asTyped(correction))}>
                ${correctionText(correction)}
              </button>`
          )}
          <button type="button" onClick=${onBack}>Go back</button>
          <button type="button" onClick=${onSave}>Save as it is</button>
        </div>
      <//>
    </div>
  `
}
