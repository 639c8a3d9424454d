'use strict'
// Finds or makes the Python that runs the engine.
//
// The app store runs no install scripts, so the libraries are installed on first start, into a folder of their
// own under the plugin's data. Our own Python code runs from this package, where npm put it.

const { spawn } = require('node:child_process')
const { createHash } = require('node:crypto')
const fs = require('node:fs/promises')
const path = require('node:path')
const readline = require('node:readline')
const { messageOf } = require('./rpc')

const PACKAGE_DIR = path.join(__dirname, '..')
const OLDEST_MINOR_VERSION = 11
const WINDOWS = process.platform === 'win32'
const USUAL_NAMES = ['python3', 'python3.14', 'python3.13', 'python3.12', 'python3.11', 'python']
/** Written last and holds the pins' hash: a folder without it is an install that was cut off. */
const READY_FILE = 'ready'
const THEN_RESTART = 'then restart the plugin.'
const HAS_LIBRARIES = 'import sys, importlib.metadata as m; [m.version(name) for name in sys.argv[1:]]'
// Without this a power cut could leave the ready file on the card and the libraries not.
const FLUSH_TO_DISK = 'import os; getattr(os, "sync", int)()'

/**
 * @typedef {object} Options
 * @property {string} dataDir
 * @property {{python?: string, wheels_dir?: string}} settings
 * @property {(message: string) => void} progress
 * @property {AbortSignal} signal
 * @property {string} [requirementsFile]
 */

/**
 * Rejects with a sentence that tells the user what to do.
 * @param {Options} options
 * @returns {Promise<{launch: import('./supervisor').Launch, warning?: string}>}
 */
async function preparePython(options) {
  const { python, warning } = await findOrInstall(options)
  const launch = { command: python, args: ['-u', '-P', '-m', 'signalk_celestial.engine'], env: engineEnvironment() }
  return { launch, warning }
}

function engineEnvironment() {
  const source = ['geometry', 'plugin'].map((folder) => path.join(PACKAGE_DIR, folder))
  return {
    ...process.env,
    PYTHONPATH: [...source, process.env.PYTHONPATH].filter(Boolean).join(path.delimiter),
    PYTHONDONTWRITEBYTECODE: '1', // nothing is written beside the code
    PYTHONUTF8: '1',
    OPENBLAS_NUM_THREADS: '1' // our matrices are tiny, and the other cores belong to the rest of the boat
  }
}

/**
 * @param {Options} options
 * @returns {Promise<{python: string, warning?: string}>}
 */
async function findOrInstall(options) {
  const { dataDir, settings, signal, requirementsFile = path.join(PACKAGE_DIR, 'requirements.txt') } = options
  const requirements = await fs.readFile(requirementsFile, 'utf8')
  const pins = requirements.split('\n').filter((line) => /^\w/.test(line))
  const libraries = pins.filter((pin) => !pin.includes('# via')).map((pin) => pin.split('==')[0])
  /** @param {string} python */
  const works = async (python) => (await run(python, ['-P', '-c', HAS_LIBRARIES, ...libraries], signal)).ok

  const named = settings.python?.trim()
  if (named && (await works(named))) return { python: named }

  const home = path.join(dataDir, 'python')
  const hash = createHash('sha256').update(pins.join('\n')).digest('hex')
  const installed = await listEnvironments(home)
  for (const environment of installed) {
    if (environment.hash === hash && (await works(pythonIn(environment.folder)))) {
      return { python: pythonIn(environment.folder) }
    }
  }
  try {
    await remove(installed.filter((environment) => !environment.hash))
    const folder = await install(await findInterpreter(named, signal), home, requirementsFile, pins.length, options)
    await fs.writeFile(path.join(folder, READY_FILE), hash)
    await remove(installed)
    return { python: pythonIn(folder) }
  } catch (error) {
    for (const { folder, hash: finished } of installed) {
      if (finished && (await works(pythonIn(folder)))) {
        return { python: pythonIn(folder), warning: `Running on the previous libraries. ${messageOf(error)}` }
      }
    }
    throw error
  }
}

/** @param {string} folder */
const pythonIn = (folder) => path.join(folder, WINDOWS ? 'Scripts/python.exe' : 'bin/python')

/** @param {string} home */
async function listEnvironments(home) {
  const names = await fs.readdir(home).catch(() => [])
  const folders = names.filter((name) => name.startsWith('env-')).map((name) => path.join(home, name))
  /** @param {string} folder */
  const hashIn = (folder) => fs.readFile(path.join(folder, READY_FILE), 'utf8').catch(() => '')
  return Promise.all(folders.map(async (folder) => ({ folder, hash: await hashIn(folder) })))
}

/** @param {{folder: string}[]} environments one that will not go only wastes space */
async function remove(environments) {
  await Promise.allSettled(environments.map(({ folder }) => fs.rm(folder, { recursive: true, force: true })))
}

/**
 * @param {string | undefined} named
 * @param {AbortSignal} signal
 */
async function findInterpreter(named, signal) {
  let tooOld
  for (const command of named ? [named] : USUAL_NAMES) {
    const version = /^Python (\d+)\.(\d+)\S*/.exec((await run(command, ['--version'], signal)).output)
    if (!version) continue
    if (version[1] === '3' && Number(version[2]) >= OLDEST_MINOR_VERSION) return command
    tooOld ??= `${command} is ${version[0]}, which is too old.`
  }
  const problem =
    tooOld ?? (named ? `The Python named in the settings, ${named}, does not run.` : 'Python was not found.')
  throw new Error(
    `${problem} Install Python 3.${OLDEST_MINOR_VERSION} or later (on Debian: sudo apt install python3 python3-venv) ` +
      `or name one in the plugin's settings, ${THEN_RESTART}`
  )
}

/**
 * Each attempt has a new folder, so neither a working environment nor a pip left over from a crash is disturbed.
 * @param {string} interpreter
 * @param {string} home
 * @param {string} requirementsFile
 * @param {number} count how many libraries it lists
 * @param {Options} options
 */
async function install(interpreter, home, requirementsFile, count, { settings, progress, signal }) {
  progress('Making the Python environment (first start only).')
  const folder = await fs
    .mkdir(home, { recursive: true })
    .then(() => fs.mkdtemp(path.join(home, 'env-')))
    .catch((error) => {
      throw new Error(
        `Cannot write to ${home} (${error.code}). Free some space or mend its permissions, ${THEN_RESTART}`
      )
    })
  try {
    const made = await run(interpreter, ['-m', 'venv', folder], signal)
    if (!made.ok) throw new Error(explainVenv(made.output))

    const wheels = settings.wheels_dir?.trim()
    const source = wheels ? ['--no-index', '--find-links', wheels] : ['--retries', '1', '--timeout', '20']
    const pip = ['-m', 'pip', 'install', '--no-input', '--disable-pip-version-check', '--no-cache-dir', '--no-deps']
    let fetched = 0
    const args = [...pip, '--only-binary', ':all:', ...source, '-r', requirementsFile]
    const installed = await run(pythonIn(folder), args, signal, (line) => {
      if (/^(Collecting|Processing) /.test(line)) progress(`Fetching Python library ${++fetched} of ${count}.`)
      if (line.startsWith('Installing collected')) progress('Unpacking the Python libraries.')
    })
    if (!installed.ok) throw new Error(explainPip(installed.output, wheels))
    await run(pythonIn(folder), ['-c', FLUSH_TO_DISK], signal)
    return folder
  } catch (error) {
    await remove([{ folder }])
    throw error
  }
}

/** @param {string} output */
function explainVenv(output) {
  if (/No module named '?(venv|ensurepip)|ensurepip is not available/.test(output)) {
    return `Python has no venv module. Install it (on Debian: sudo apt install python3-venv), ${THEN_RESTART}`
  }
  return `The Python environment could not be made: ${lastLine(output)}. Mend that, ${THEN_RESTART}`
}

/**
 * @param {string} output
 * @param {string | undefined} wheels
 */
function explainPip(output, wheels) {
  const missing = /No matching distribution found for (\S+)/.exec(output)?.[1]
  if (/No space left on device/.test(output)) {
    return `The disk is full. The Python libraries need 250 MB: free that much, ${THEN_RESTART}`
  }
  if (wheels && missing) return `${wheels} has no wheel of ${missing} for this computer. Add it, ${THEN_RESTART}`
  if (!wheels && /Retrying|Connection\w*Error|timed out|SSLError/.test(output)) {
    return (
      'The Python libraries could not be downloaded. Connect to the internet once, ' +
      `or name a folder of wheels in the plugin's settings, ${THEN_RESTART}`
    )
  }
  if (missing) {
    return (
      `There is no ready-built ${missing} for this computer and Python, as is usual on a 32-bit system. ` +
      `Name a Python that has the libraries in the plugin's settings (see docs/install.md), ${THEN_RESTART}`
    )
  }
  return `The Python libraries could not be installed: ${lastLine(output)}. Mend that, ${THEN_RESTART}`
}

/** @param {string} output */
const lastLine = (output) => output.trim().split('\n').at(-1)?.slice(0, 300) || 'it ended without a word'

/**
 * Run a program to its end. Rejects only when `signal` has stopped it.
 * @param {string} command
 * @param {string[]} args
 * @param {AbortSignal} signal
 * @param {(line: string) => void} [onLine]
 * @returns {Promise<{ok: boolean, output: string}>}
 */
async function run(command, args, signal, onLine) {
  signal.throwIfAborted()
  const child = spawn(command, args, { signal, killSignal: 'SIGKILL', windowsHide: true })
  let output = ''
  child.stdin.end()
  child.on('error', (error) => (output += error.message))
  for (const input of [child.stdout, child.stderr]) {
    readline.createInterface({ input }).on('line', (line) => {
      output += line + '\n'
      if (!signal.aborted) onLine?.(line)
    })
  }
  const code = await new Promise((resolve) => child.on('close', resolve))
  signal.throwIfAborted()
  return { ok: code === 0, output }
}

module.exports = { preparePython }
