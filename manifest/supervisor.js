'use strict'
// Keeps one engine process running: starts it, notices when it dies or hangs, and starts it again.

const { spawn } = require('node:child_process')
const readline = require('node:readline')
const { setTimeout: sleep } = require('node:timers/promises')
const { Peer, RemoteError, messageOf } = require('./rpc')

const TIMINGS = {
  pingMs: 5_000,
  /** Silence beyond this means a hang. */
  patienceMs: 20_000,
  /** The same while it starts or reads a file, either of which is slow on a small computer. */
  longPatienceMs: 180_000,
  firstRetryMs: 500,
  lastRetryMs: 60_000,
  /** After this long up, the next failure counts as the first. */
  steadyMs: 30_000,
  stopGraceMs: 3_000
}
const MAX_PENDING_REQUESTS = 100
const MAX_UNREAD_BYTES = 30_000_000

/** @typedef {{command: string, args: string[], env?: NodeJS.ProcessEnv, cwd?: string}} Launch */

/**
 * @typedef {object} Options
 * @property {Launch} launch
 * @property {object} startParams
 * @property {import('./rpc').Handlers} handlers
 * @property {(started: {subscribe: string[]}) => void} onUp
 * @property {(reason: string, failuresInARow: number) => void} onDown
 * @property {(message: string) => void} log
 * @property {Partial<typeof TIMINGS>} [timings]
 */

class Supervisor {
  /** @type {InstanceType<typeof Peer> | undefined} set while the engine is up */
  #peer
  #downReason = 'The celestial engine is starting.'
  #slowRequests = 0
  #options
  #timings

  /** @param {Options} options */
  constructor(options) {
    this.#options = options
    this.#timings = { ...TIMINGS, ...options.timings }
  }

  /** @param {AbortSignal} signal ends the engine; the promise resolves once its process has gone */
  async run(signal) {
    const { firstRetryMs, lastRetryMs, steadyMs } = this.#timings
    let failures = 0
    while (!signal.aborted) {
      const { reason, upForMs } = await this.#runOnce(signal)
      if (signal.aborted) return
      failures = upForMs >= steadyMs ? 1 : failures + 1
      this.#downReason = reason
      this.#options.onDown(reason, failures)
      const delayMs = Math.min(firstRetryMs * 2 ** (failures - 1), lastRetryMs)
      await sleep(delayMs, undefined, { signal }).catch(() => {})
    }
  }

  /**
   * Rejects with a sentence for the user when the engine is down or has too much to do.
   * @param {string} method
   * @param {object} params
   * @param {{slow?: boolean}} [options]
   */
  async request(method, params, { slow = false } = {}) {
    const peer = this.#peer
    if (!peer) throw new Error(this.#downReason)
    if (peer.pending >= MAX_PENDING_REQUESTS || peer.unreadBytes > MAX_UNREAD_BYTES) {
      throw new Error('The celestial engine is busy. Try again in a moment.')
    }
    this.#slowRequests += Number(slow)
    try {
      return await peer.request(method, params)
    } finally {
      this.#slowRequests -= Number(slow)
    }
  }

  /** Whether a notification would be read now, and not pile up in a queue. */
  get listening() {
    return this.#peer?.unreadBytes === 0
  }

  /**
   * @param {string} method
   * @param {object} params
   */
  notify(method, params) {
    this.#peer?.notify(method, params)
  }

  /**
   * @param {AbortSignal} signal
   * @returns {Promise<{reason: string, upForMs: number}>} once the process has ended
   */
  async #runOnce(signal) {
    const { launch, handlers, log, startParams, onUp } = this.#options
    const child = spawn(launch.command, launch.args, { env: launch.env, cwd: launch.cwd, windowsHide: true })
    const peer = new Peer(child.stdout, child.stdin, handlers, log)
    /** @type {string | undefined} */
    let verdict
    /** @type {number | undefined} */
    let upSinceMs
    /** @type {NodeJS.Timeout | undefined} */
    let lastResort
    let lastWords = ''

    /** @param {string} reason */
    const kill = (reason) => {
      verdict ??= reason
      child.kill('SIGKILL')
    }
    const askToStop = () => {
      verdict ??= 'The celestial plugin has been stopped.'
      child.stdin.end()
      lastResort = setTimeout(() => child.kill('SIGKILL'), this.#timings.stopGraceMs)
    }
    signal.addEventListener('abort', askToStop)
    readline.createInterface({ input: child.stderr }).on('line', (line) => {
      log(line)
      lastWords = line.trim().slice(0, 300) || lastWords
    })
    child.on('error', (error) => kill(`The celestial engine could not be run: ${error.message}`))
    const watchdog = this.#watch(peer, () => kill('The celestial engine stopped answering and was ended.'))

    peer
      .request('start', startParams)
      .then((started) => {
        this.#peer = peer
        upSinceMs = performance.now()
        onUp(started)
      })
      .catch((error) => kill(`The celestial engine cannot start: ${messageOf(error)}`))

    /** @type {string} */
    const ending = await new Promise((resolve) => {
      child.on('close', (code, killedBy) => resolve(killedBy ?? `exit code ${code}${lastWords && `: ${lastWords}`}`))
    })
    const reason = verdict ?? `The celestial engine stopped (${ending}).`
    this.#peer = undefined
    peer.close(new Error(reason))
    clearInterval(watchdog)
    clearTimeout(lastResort)
    signal.removeEventListener('abort', askToStop)
    return { reason, upForMs: upSinceMs === undefined ? 0 : performance.now() - upSinceMs }
  }

  /**
   * Counts ticks and not the clock, so that a suspended host or a stalled server is not blamed on the engine.
   * @param {InstanceType<typeof Peer>} peer
   * @param {() => void} onHang
   */
  #watch(peer, onHang) {
    const { pingMs, patienceMs, longPatienceMs } = this.#timings
    let asked = false
    let silentMs = 0
    const heard = () => {
      asked = false
      silentMs = 0
    }
    return setInterval(() => {
      if (!asked) {
        asked = true
        peer.request('ping').then(heard, (error) => error instanceof RemoteError && heard())
        return
      }
      silentMs += pingMs
      const slow = this.#peer !== peer || this.#slowRequests > 0
      if (silentMs >= (slow ? longPatienceMs : patienceMs)) onHang()
    }, pingMs)
  }
}

module.exports = { Supervisor, TIMINGS, MAX_PENDING_REQUESTS }
