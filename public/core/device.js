// Choices that belong to this phone or tablet, not to the ship.

import { createStore, keptStore } from './store.js'

export const device = keptStore('device', {
  /** Until one is chosen, index.html follows the device's own. */
  theme: /** @type {'light' | 'dark' | 'night' | null} */ (null),
  eyeUnit: /** @type {'m' | 'ft'} */ ('m'),
  skyUp: /** @type {'north' | 'head'} */ ('north')
})

/** In a chart plotter's frame, which allows neither downloads nor printing. */
export const isFramed = window.parent !== window

/** Whether the chart plotter is in its night mode. Ours follows it, until the user chooses other colours. */
export const plotterNight = createStore({ enabled: false })
