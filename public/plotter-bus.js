// Talks to the chart plotter that shows this page in a frame: the Plotter Extensions API, JSON-RPC over postMessage.

const BUS = 'plotterExt/1'
const KNOCK_MS = 200
const GIVE_UP_MS = 15_000

/** @typedef {(params: any) => void} Listener */

/**
 * @typedef {object} Plotter
 * @property {{kind: string, id: string}} context `kind` is `panel` or `background`
 * @property {(capability: string) => boolean} can
 * @property {(method: string, params?: object) => Promise<any>} call
 * @property {(event: string, listener: Listener) => Promise<void>} on
 * @property {(path: string, listener: Listener) => Promise<void>} onValue each new value of a Signal K path
 * @property {(actionId: string, listener: Listener) => Promise<void>} onAction each use of one of our menu items, with
 *   its target, including the use that opened this page
 */

/** @type {Promise<Plotter | null> | undefined} */
let connection

/** The plotter, or null when the page stands alone. Every call gives the same connection. */
export function connectPlotter() {
  return (connection ??= window.parent === window ? Promise.resolve(null) : connect())
}

/** @returns {Promise<Plotter | null>} */
async function connect() {
  /** @type {Map<string, Listener[]>} */
  const listeners = new Map()
  /** @type {Map<number, (answer: any) => void>} */
  const waiting = new Map()
  let lastId = 0

  // The plotter may be served from elsewhere, and nothing that we send it is private.
  /** @param {object} message */
  const send = (message) => window.parent.postMessage({ bus: BUS, msg: { jsonrpc: '2.0', ...message } }, '*')

  window.addEventListener('message', ({ source, data }) => {
    if (source !== window.parent || data?.bus !== BUS) return
    const { id, method, params } = data.msg
    for (const listener of listeners.get(method) ?? []) listener(params)
    if (method) return
    waiting.get(id)?.(data.msg)
    waiting.delete(id)
  })

  /** @type {Plotter['call']} */
  const call = (method, params = {}) =>
    new Promise((resolve, reject) => {
      waiting.set(++lastId, ({ result, error }) => (error ? reject(new Error(error.message)) : resolve(result)))
      send({ id: lastId, method, params })
    })

  /** @type {Plotter['on']} */
  const on = async (event, listener) => {
    const others = listeners.get(event) ?? []
    listeners.set(event, [...others, listener])
    if (!others.length) await call('events.subscribe', { patterns: [event] })
  }

  const knock = () => send({ method: 'bus.ready' })
  const knocking = setInterval(knock, KNOCK_MS)
  const handshake = await new Promise((resolve) => {
    listeners.set('bus.handshake', [resolve])
    setTimeout(resolve, GIVE_UP_MS, null)
    knock()
  })
  clearInterval(knocking)
  if (!handshake) return null

  return {
    context: handshake.context,
    can: (capability) => handshake.capabilities.includes(capability),
    call,
    on,
    async onValue(path, listener) {
      await on(`sk.${path}`, ({ value }) => listener(value))
      await call('signalk.subscribe', { paths: [path] })
    },
    async onAction(actionId, listener) {
      /** @type {Listener} */
      const ifOurs = (invocation) => invocation?.actionId === actionId && listener(invocation.target)
      ifOurs(handshake.context.invocation)
      await on('action.invoked', ifOurs)
    }
  }
}
