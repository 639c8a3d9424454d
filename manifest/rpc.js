'use strict'
// JSON-RPC 2.0, one object a line, in both directions over a pair of streams.

const readline = require('node:readline')

const METHOD_NOT_FOUND = -32601
const REQUEST_FAILED = -32000

/** @typedef {Record<string, (params: any) => unknown>} Handlers */

/** The other side answered a request with an error. */
class RemoteError extends Error {}

/** @param {unknown} error */
const messageOf = (error) => (error instanceof Error ? error.message : String(error))

class Peer {
  /** @type {Map<number, {resolve: (result: any) => void, reject: (error: Error) => void}>} */
  #waiting = new Map()
  #lastId = 0
  /** @type {Error | undefined} */
  #closed
  #output
  #handlers
  #log

  /**
   * @param {import('node:stream').Readable} input
   * @param {import('node:stream').Writable} output
   * @param {Handlers} handlers the methods that the other side may call
   * @param {(message: string) => void} log
   */
  constructor(input, output, handlers, log) {
    this.#output = output
    this.#handlers = handlers
    this.#log = log
    // A broken pipe means that the process has gone, which its owner learns from the exit.
    output.on('error', () => {})
    readline.createInterface({ input }).on('line', (line) => this.#receive(line))
  }

  /** How many of our requests are unanswered. */
  get pending() {
    return this.#waiting.size
  }

  /** How much we have written that the other side has not read. */
  get unreadBytes() {
    return this.#output.writableLength
  }

  /**
   * @param {string} method
   * @param {object} [params]
   * @returns {Promise<any>}
   */
  request(method, params = {}) {
    return new Promise((resolve, reject) => {
      if (this.#closed) throw this.#closed
      const id = ++this.#lastId
      this.#send({ id, method, params })
      this.#waiting.set(id, { resolve, reject })
    })
  }

  /**
   * @param {string} method
   * @param {object} params
   */
  notify(method, params) {
    this.#send({ method, params })
  }

  /** @param {Error} reason fails every unanswered and every later request */
  close(reason) {
    this.#closed ??= reason
    for (const { reject } of this.#waiting.values()) reject(this.#closed)
    this.#waiting.clear()
  }

  /** @param {object} message */
  #send(message) {
    if (!this.#closed) this.#output.write(JSON.stringify({ jsonrpc: '2.0', ...message }) + '\n')
  }

  /** @param {string} line */
  #receive(line) {
    if (this.#closed) return
    let message
    try {
      message = JSON.parse(line)
    } catch {
      this.#log(`not a message: ${line.slice(0, 200)}`)
      return
    }
    if (typeof message?.method === 'string') {
      void this.#serve(message)
      return
    }
    const waiter = this.#waiting.get(message?.id)
    if (!waiter) return
    this.#waiting.delete(message.id)
    if (message.error) waiter.reject(new RemoteError(message.error.message))
    else waiter.resolve(message.result)
  }

  /** @param {{id?: number | string, method: string, params?: unknown}} call */
  async #serve({ id, method, params }) {
    const known = Object.hasOwn(this.#handlers, method)
    try {
      if (!known) throw new Error(`unknown method ${method}`)
      const result = await this.#handlers[method](params)
      if (id !== undefined) this.#send({ id, result: result ?? null })
    } catch (error) {
      if (id === undefined) this.#log(`${method}: ${messageOf(error)}`)
      else this.#send({ id, error: { code: known ? REQUEST_FAILED : METHOD_NOT_FOUND, message: messageOf(error) } })
    }
  }
}

module.exports = { Peer, RemoteError, messageOf }
