import HyperDHT from 'hyperdht'
import { createHash, randomBytes } from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import { afterAll, beforeAll, vi } from 'vitest'
import { COMMAND, findProgram, run, type Running, type RunOptions, tempFolder } from './process.ts'

export const hasTerminal = process.platform === 'linux' && findProgram('script') !== undefined

/** Root may read and write anything, so it gives up that right for tests of permissions. */
const DROP = '-dac_override,-dac_read_search'
export const AS_USER =
  process.getuid?.() === 0 ? `setpriv --bounding-set=${DROP} --inh-caps=${DROP}` : ''
export const hasPermissions = process.platform !== 'win32' && (!AS_USER || !!findProgram('setpriv'))

/** The code that a running `send` prints, or the topic of a `cp send`. */
export const inviteOf = async (sender: Running) => (await sender.waitFor(/^(\S+)\n/))[1]

export const randomTopic = () => randomBytes(32).toString('hex')
export const sha = (bytes) => createHash('sha256').update(bytes).digest('hex')
export const until = (holds: () => boolean) => vi.waitUntil(holds, { timeout: 50_000 })

/** A new folder that holds `{ 'a/b.txt': content, 'a/empty': null }`. */
export function folderWith(files = {}) {
  const root = tempFolder()
  for (const [name, content] of Object.entries<any>(files)) {
    const target = path.join(root, name)
    fs.mkdirSync(content === null ? target : path.dirname(target), { recursive: true })
    if (content !== null) fs.writeFileSync(target, content)
  }
  return root
}

/** What `folderWith` would take to make this folder, with each file as text. */
export function contentsOf(root: string, prefix = '') {
  const found = {}
  const children = fs.readdirSync(path.join(root, prefix), { withFileTypes: true })
  if (prefix && children.length === 0) found[prefix] = null
  for (const child of children) {
    const name = path.join(prefix, child.name)
    if (child.isDirectory()) Object.assign(found, contentsOf(root, name))
    else
      found[name] = child.isFile() ? fs.readFileSync(path.join(root, name), 'utf8') : 'not a file'
  }
  return found
}

/** A loopback DHT for one test file, and the built command on it. All is stopped at the file's end. */
export function useTerminal() {
  const cleanups: (() => unknown)[] = []
  const state = tempFolder()
  const own = <T extends Running>(running: T) => (cleanups.push(running.kill), running)
  const launch = (program: string, args: string[], options: RunOptions = {}) =>
    own(
      run(program, args, {
        ...options,
        env: {
          XDG_STATE_HOME: state,
          XDG_CONFIG_HOME: path.join(state, 'config'),
          TERM: 'xterm',
          ...options.env,
        },
      }),
    )
  const routed = (args: string[]) =>
    args.includes('--gateway') ? args : ['--no-public', '--bootstrap', world.bootstrap, ...args]
  const line = (args: string[]) =>
    [process.execPath, COMMAND, ...routed(args)]
      .map((word) => `'${word.replaceAll("'", "'\\''")}'`)
      .join(' ')

  const world = {
    bootstrap: '',
    own,
    later: (cleanup: () => unknown) => void cleanups.push(cleanup),
    /** With no network flag added, for commands that name their own. */
    bare: (args: string[], options?: RunOptions) =>
      launch(process.execPath, [COMMAND, ...args], options),
    cli: (args: string[], options?: RunOptions) => world.bare(routed(args), options),
    /** In a shell script, where `{}` stands for the command. */
    shell: (script: string, args: string[], options?: RunOptions) =>
      launch('sh', ['-c', script.replace('{}', () => line(args))], options),
    /** On a pseudo-terminal, all of whose output is this process's stdout. */
    tty: (script: string, args: string[], options?: RunOptions) =>
      launch('script', ['-qefc', script.replace('{}', () => line(args)), '/dev/null'], options),
    /** A stock HyperDHT node in this process. */
    dht() {
      const dht = new HyperDHT({ bootstrap: [world.bootstrap], host: '127.0.0.1' })
      cleanups.push(() => dht.destroy({ force: true }))
      return dht as any
    },
    /** `send`, once it has printed its invite. */
    async send(args: string[], options?: RunOptions) {
      const sender = world.cli(['send', ...args], options)
      const [, code, link] = await sender.waitFor(/^(\S+)\n(\S+)\n/)
      return { ...sender, code, link }
    },
  }
  beforeAll(async () => {
    // A process of its own, so that it answers however busy a test keeps this one.
    const node = world.bare(['node', '--host', '127.0.0.1', '--port', '0'])
    world.bootstrap = (await node.waitFor(/^(\S+)\n/))[1]
  })
  afterAll(async () => {
    for (const cleanup of cleanups.reverse()) await cleanup()
  })
  return world
}
