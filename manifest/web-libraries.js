'use strict'
// Serves the page's npm dependencies beside public/, where a viewer who is not logged in can load them too.

const path = require('node:path')

/** @type {Record<string, () => string>} npm decides where they lie, so Node's resolver is asked */
const FILES = {
  '/preact.js': () => require.resolve('preact'),
  '/preact-hooks.js': () => require.resolve('preact/hooks'),
  // `require` finds htm's CommonJS build; the ES module lies next to it.
  '/htm.js': () => path.join(path.dirname(require.resolve('htm')), 'htm.module.js')
}

/** @type {import('express').RequestHandler} */
function serveWebLibraries(request, response, next) {
  if (!Object.hasOwn(FILES, request.path)) next()
  // The server's own folder is usually ~/.signalk, which counts as a dotfile.
  else response.type('text/javascript').sendFile(FILES[request.path](), { dotfiles: 'allow' })
}

module.exports = { serveWebLibraries }
