// What the engine says of the ship now, and whether we can reach it.

import { asRefusal, read, request, writes } from './api.js'
import { checkClock, instant } from './clock.js'
import { createStore } from './store.js'

const POLL_MS = 4000
const POLL_WHILE_DOWN_MS = 1500
const STATUS_TIMEOUT_MS = 6000
const WATCHED = ['navigation.celestial.revision', 'notifications.navigation.celestial.*']
const ALARM = 'notifications.navigation.celestial.gnssDivergence'

export const ship = createStore({
  /** The last one received, even while there is a problem. */
  status: /** @type {import('./types.js').Status | null} */ (null),
  problem: /** @type {import('./api.js').Refusal | null} */ (null),
  access: /** @type {'write' | 'read' | 'none'} */ ('write'),
  /** The server's own record of the GNSS alarm, which knows whether it has been silenced. */
  alarm: /** @type {{id?: string, state: string, method?: string[]} | null} */ (null)
})

let timer = 0
let asked = 0
/** @type {WebSocket | null} */
let stream = null

async function refresh() {
  clearTimeout(timer)
  const turn = ++asked
  const before = instant()
  try {
    const status = await read('/status', {}, STATUS_TIMEOUT_MS)
    if (turn !== asked) return
    if (ship.get().problem) void readAccess()
    ship.set({ status, problem: null })
    checkClock(status.time, before)
    stream ??= openStream()
  } catch (error) {
    if (turn !== asked) return
    ship.set({ problem: asRefusal(error) })
  }
  timer = setTimeout(refresh, ship.get().problem ? POLL_WHILE_DOWN_MS : POLL_MS)
}

/** The stream only makes changes show at once: polling finds them too, and reopens it. */
function openStream() {
  const socket = new WebSocket(`${location.origin.replace(/^http/, 'ws')}/signalk/v1/stream?subscribe=none`)
  const subscribe = WATCHED.map((path) => ({ path, policy: 'instant' }))
  socket.onopen = () => socket.send(JSON.stringify({ context: 'vessels.self', subscribe }))
  socket.onclose = () => (stream = null)
  socket.onmessage = ({ data }) => {
    const updates = JSON.parse(data).updates ?? []
    for (const { path, value } of updates.flatMap((/** @type {any} */ update) => update.values ?? [])) {
      if (path === ALARM) ship.set({ alarm: value })
    }
    if (updates.length) void refresh()
  }
  return socket
}

async function readAccess() {
  const login = await request('/skServer/loginStatus').catch(() => null)
  if (!login) return
  const mayWrite = !login.authenticationRequired || ['readwrite', 'admin'].includes(login.userLevel)
  const mayRead = login.status === 'loggedIn' || login.readOnlyAccess
  ship.set({ access: mayWrite ? 'write' : mayRead ? 'read' : 'none' })
}

/** Asks again who we are and how the ship stands, as after a login or a refused write. */
export const reconnect = () => Promise.all([readAccess(), refresh()])

/** @param {() => unknown} listener called each time that the connection, or the right to write, comes back */
export function whenWritable(listener) {
  let couldWrite = false
  ship.subscribe(() => {
    const { status, problem, access } = ship.get()
    const canWrite = Boolean(status) && !problem && access === 'write'
    const isBack = canWrite && !couldWrite
    couldWrite = canWrite
    if (isBack) listener()
  })
}

export function followShip() {
  void reconnect()
  writes.subscribe(refresh)
  window.addEventListener('online', reconnect)
  window.addEventListener('offline', refresh)
  document.addEventListener('visibilitychange', () => document.hidden || reconnect())
}
