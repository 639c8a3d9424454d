// The page's own keypad: larger than the device's, and red at night.

import { html } from '../ui/html.js'
import { Icon } from '../ui/icons.js'
import { ERASE, SEPARATOR } from './typing.js'

/**
 * The keys are left out of the tab order, since a keyboard types straight into the fields.
 * @param {{isForTime: boolean, onKey: (key: string) => void, children: import('../ui/html.js').Children}} props
 *   the children take the last two places
 */
export function Keypad({ isForTime, onKey, children }) {
  /** @type {Record<string, [import('../ui/html.js').Children, string]>} */
  const signs = {
    [ERASE]: [html`<${Icon} name="erase" />`, 'Erase'],
    [SEPARATOR]: isForTime ? [':', 'Colon'] : ['°', 'Degrees'],
    '-': ['−', 'Minus'],
    '.': ['.', 'Point']
  }
  const keys = ['1', '2', '3', ERASE, '4', '5', '6', SEPARATOR, '7', '8', '9', '-', '.', '0']
  /** @param {Event} event */
  const keepFocus = (event) => event.preventDefault()
  return html`
    <div class="keypad" role="group" aria-label="Keypad">
      ${keys.map(
        (key) => html`
          <button
            type="button"
            tabindex="-1"
            aria-label=${signs[key]?.[1]}
            onMouseDown=${keepFocus}
            onClick=${() => onKey(key)}
          >
            ${signs[key]?.[0] ?? key}
          </button>
        `
      )}
      ${children}
    </div>
  `
}
