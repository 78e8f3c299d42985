// WebKitGTK on a display of its own, driven by W3C WebDriver.
import { expect } from '@playwright/test'
import { spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { findProgram, freePort, run, tempFolder } from '../process.ts'
import { PHONE } from '../screens.ts'
import { watchDownloads } from './downloads.ts'

export type WebKit = ReturnType<typeof pageOf> & { prompt: ReturnType<typeof watchDownloads> }
type Command = (path: string, body: object) => Promise<any>

const SHELL = fileURLToPath(new URL('shell.py', import.meta.url))
/** The system's own, since another on PATH would not have the bindings for GTK. */
const PYTHON = '/usr/bin/python3'
const FIND_MS = 60_000

export const hasWebKit = () =>
  ['WebKitWebDriver', 'Xvfb'].every((name) => findProgram(name)) &&
  spawnSync(PYTHON, ['-c', 'import gi; gi.require_version("WebKit2", "4.1")']).status === 0

/** Runs `use` with a fresh profile in a window of a phone's size, and then ends every process. */
export async function withWebKit(use: (webkit: WebKit) => Promise<void>) {
  const home = tempFolder()
  const socket = join(home, 'shell')
  const server = createServer().listen(socket)
  const connected = once(server, 'connection')
  const screen = `${PHONE.width}x${PHONE.height}x24`
  const xvfb = run('Xvfb', ['-displayfd', '1', '-nolisten', 'tcp', '-screen', '0', screen])
  const running = [xvfb]
  try {
    const [, display] = await xvfb.waitFor(/(\d+)\n/)
    const port = await freePort()
    const env = environment(home, display)
    running.push(run('WebKitWebDriver', ['--host=127.0.0.1', `--port=${port}`], { env }))
    const command = await startSession(`http://127.0.0.1:${port}`, socket)
    const [shell] = await connected
    await use({ ...pageOf(command), prompt: watchDownloads(shell) })
  } finally {
    server.close()
    // The shell ends with its display, and WebKit's processes with the shell. They all hold the
    // driver's output open, so this waits for the last of them.
    await Promise.all(running.map((program) => program.stop()))
  }
}

function environment(home: string, display: string) {
  return {
    DISPLAY: `:${display}`,
    GDK_BACKEND: 'x11',
    XDG_CACHE_HOME: home,
    XDG_CONFIG_HOME: home,
    XDG_DATA_HOME: home,
    // Otherwise GTK starts a bus, which outlives it.
    DBUS_SESSION_BUS_ADDRESS: 'disabled:',
    NO_AT_BRIDGE: '1',
    WEBKIT_DISABLE_COMPOSITING_MODE: '1',
  }
}

async function startSession(driver: string, socket: string): Promise<Command> {
  async function post(path: string, body: object) {
    const response = await fetch(driver + path, { method: 'POST', body: JSON.stringify(body) })
    const { value } = (await response.json()) as any
    if (!response.ok) throw new Error(`${value.error}: ${JSON.stringify(body)} ${value.message}`)
    return value
  }
  await expect(() => fetch(`${driver}/status`)).toPass({ intervals: [20], timeout: FIND_MS })
  const args = [SHELL, socket, `${PHONE.width}`, `${PHONE.height}`]
  const alwaysMatch = {
    timeouts: { implicit: FIND_MS },
    'webkitgtk:browserOptions': { binary: PYTHON, args },
  }
  const { sessionId } = await post('/session', { capabilities: { alwaysMatch } })
  return (path, body) => post(`/session/${sessionId}${path}`, body)
}

/** Elements are named by their test id, and by `more` of a selector. Each is waited for. */
function pageOf(command: Command) {
  const find = (id: string, more = '') =>
    command('/element', { using: 'css selector', value: `[data-testid="${id}"]${more}` })
  const act = (element: object, action: string, body = {}) =>
    command(`/element/${Object.values(element)[0]}/${action}`, body)
  const evaluate = (script: (...args: any[]) => unknown, ...args: unknown[]) =>
    command('/execute/sync', { script: `return (${script})(...arguments)`, args })

  return {
    find,
    evaluate,
    async goto(url: string) {
      // Or an address that differs only after its `#` would not load the page anew.
      await command('/url', { url: 'about:blank' })
      await command('/url', { url })
    },
    click: async (id: string, more?: string) => act(await find(id, more), 'click'),
    /** Types into a field. A file input takes paths, one to a line. */
    type: async (id: string, text: string) => act(await find(id), 'value', { text }),
    text: async (id: string, more?: string): Promise<string> =>
      evaluate((element) => element.textContent, await find(id, more)),
  }
}
