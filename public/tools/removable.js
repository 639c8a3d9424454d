// An entry in one of the small books. Removing it cannot be undone here, so it takes two taps.

import { useState } from 'preact/hooks'
import { ActionButton, IconButton } from '../ui/controls.js'
import { html } from '../ui/html.js'

/** @param {{title: string, details: string, remove: () => unknown}} props */
export function Removable({ title, details, remove }) {
  const [isAsking, setAsking] = useState(false)
  return html`
    <li class="removable">
      <div class="row">
        <span><b class="remarks">${title}</b><small class="remarks">${details}</small></span>
        <${IconButton}
          icon="close"
          label="Remove ${title}"
          aria-expanded=${isAsking}
          onClick=${() => setAsking(!isAsking)}
        />
      </div>
      ${
        isAsking &&
        html`<div class="buttons">
          <${ActionButton} work=${remove}>Remove it<//
          ><button type="button" onClick=${() => setAsking(false)}>Keep it</button>
        </div>`
      }
    </li>
  `
}
