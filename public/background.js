// Runs unseen inside the chart plotter: keeps the plot fresh, shows new routes and carries out the map's menu items.
// Opened as a panel, the same page says why a menu item failed, since a hidden frame has no other way to speak.

import { connectPlotter } from './plotter-bus.js'

const NOTICE_KEY = 'signalk-celestial.notice'
const SHOWN_ROUTE_KEY = 'signalk-celestial.shown-route'
/** Freeboard drops a value that follows another within 200 ms, so the plot is fetched once more after that. */
const AFTER_BURST_MS = 250

/** @typedef {import('./plotter-bus.js').Plotter} Plotter */

/** @param {Plotter} plotter */
function keepPlotFresh(plotter) {
  const refresh = () => plotter.call('overlay.refresh', { overlayId: 'plot', source: 'plot' }).catch(console.warn)
  let afterBurst = 0
  return plotter.onValue('navigation.celestial.revision', () => {
    void refresh()
    clearTimeout(afterBurst)
    afterBurst = setTimeout(refresh, AFTER_BURST_MS)
  })
}

/**
 * The latest id is replayed at each reload, which must not bring back a route that the user has hidden.
 * @param {Plotter} plotter
 */
function showNewRoutes(plotter) {
  let shown = localStorage.getItem(SHOWN_ROUTE_KEY)
  return plotter.onValue('navigation.celestial.route', async (id) => {
    if (!id || id === shown) return
    shown = id
    if (plotter.can('resources.display')) await plotter.call('resources.show', { type: 'routes', ids: [id] })
    else if (plotter.can('routes')) await plotter.call('route.show', { ref: id })
    localStorage.setItem(SHOWN_ROUTE_KEY, id)
  })
}

/**
 * @param {Plotter} plotter
 * @param {string} action its id in the manifest
 * @param {string} failure how a refusal begins
 * @param {(position: {latitude: number, longitude: number}) => Promise<void>} carryOut
 */
function onMapAction(plotter, action, failure, carryOut) {
  return plotter.on(`signalk-celestial.${action}`, async ({ target }) => {
    const [longitude, latitude] = target.position
    try {
      await carryOut({ latitude, longitude })
    } catch (error) {
      sessionStorage.setItem(NOTICE_KEY, `${failure} ${/** @type {Error} */ (error).message}`)
      await plotter.call('ui.openPanel', { panel: 'notice' })
    }
  })
}

/**
 * @param {string} method
 * @param {string} path
 * @param {object} body
 */
async function write(method, path, body) {
  const request = { method, headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body) }
  const response = await fetch(`/plugins/signalk-celestial${path}`, request).catch(() => null)
  if (!response) throw new Error('The Signal K server cannot be reached.')
  if (response.ok) return
  if ([401, 403].includes(response.status))
    throw new Error('Log in as a user with read and write access, and try again.')
  const refusal = await response.json().catch(() => null)
  throw new Error(refusal?.error?.message ?? `The server answered ${response.status}.`)
}

function showNotice() {
  const notice = document.querySelector('[role=alert]')
  if (notice) notice.textContent = sessionStorage.getItem(NOTICE_KEY)
}

const plotter = await connectPlotter()
if (plotter?.context.kind === 'background') {
  await Promise.all([
    onMapAction(plotter, 'set-dr', 'The DR was not set.', (position) => write('PUT', '/dr', { position })),
    onMapAction(plotter, 'great-circle', 'No route was made.', (to) => write('POST', '/routes', { from: 'ship', to })),
    plotter.can('overlays.data') && keepPlotFresh(plotter),
    showNewRoutes(plotter)
  ])
} else {
  showNotice()
  window.addEventListener('storage', showNotice)
}
