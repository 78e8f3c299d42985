import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { accessSync, constants, mkdtempSync, rmSync } from 'node:fs'
import { createServer, type AddressInfo } from 'node:net'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'

export const ROOT = fileURLToPath(new URL('../../', import.meta.url))
export const COMMAND = join(ROOT, 'dist/hyperferry.js')

export interface RunOptions {
  env?: Record<string, string | undefined>
  cwd?: string
  /** Written to stdin, which is then closed. Without it, stdin stays open. */
  input?: string | Uint8Array
}

export type Running = ReturnType<typeof run>

const atExit = new Set<() => void>()
process.on('exit', () => atExit.forEach((task) => task()))

/** Starts a program and collects its output. The developer's own HYPERFERRY_* and proxies stay out of it. */
export function run(program: string, args: string[], { env, cwd, input }: RunOptions = {}) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^HYPERFERRY_|^(https?|all|no)_proxy$/i.test(name),
  )
  const child = spawn(program, args, { cwd, env: { ...Object.fromEntries(inherited), ...env } })
  const chunks = { stdout: [] as Buffer[], stderr: [] as Buffer[] }
  child.stdout.on('data', (chunk) => chunks.stdout.push(chunk))
  child.stderr.on('data', (chunk) => chunks.stderr.push(chunk))
  child.on('error', (error) => chunks.stderr.push(Buffer.from(error.message)))
  child.stdin.on('error', () => {})
  if (input !== undefined) child.stdin.end(input)

  const stdout = () => Buffer.concat(chunks.stdout).toString()
  const stderr = () => Buffer.concat(chunks.stderr).toString()
  const abandon = () => child.kill('SIGKILL')
  atExit.add(abandon)
  const exited = new Promise<{
    code: number | null
    signal: string | null
    stdout: string
    stderr: string
    /** Stdout, undecoded. */
    bytes: Buffer
  }>((resolve) =>
    child.on('close', (code, signal) => {
      atExit.delete(abandon)
      const bytes = Buffer.concat(chunks.stdout)
      resolve({ code, signal, stdout: stdout(), stderr: stderr(), bytes })
    }),
  )
  const stop = (signal: NodeJS.Signals = 'SIGTERM') => (child.kill(signal), exited)

  return {
    child,
    pid: child.pid!,
    exited,
    stdout,
    stderr,
    output: () => stdout() + stderr(),
    stop,
    kill: () => stop('SIGKILL'),
    /** The first match in a stream. Rejects, with all the output, if the program ends first. */
    async waitFor(pattern: RegExp, stream: 'stdout' | 'stderr' = 'stdout') {
      for (;;) {
        const ended = !atExit.has(abandon)
        const match = pattern.exec(stream === 'stdout' ? stdout() : stderr())
        if (match) return match
        if (ended) throw new Error(`${program} ended before ${pattern}:\n${stdout()}${stderr()}`)
        await sleep(10)
      }
    },
  }
}

/** Runs the built command. Client commands need a loopback `--bootstrap` or `--gateway`. */
export function hyperferry(args: string[], options?: RunOptions): Running {
  return run(process.execPath, [COMMAND, ...args], options)
}

/** The full path of the first of these programs on PATH, or in the sbin folders. */
export function findProgram(...names: string[]): string | undefined {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin', '/usr/local/sbin']
  return names
    .flatMap((name) => folders.map((folder) => join(folder, name)))
    .find((path) => {
      try {
        accessSync(path, constants.X_OK)
        return true
      } catch {
        return false
      }
    })
}

/** A port for a program that cannot pick its own. */
export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address() as AddressInfo
  await once(server.close(), 'close')
  return port
}

/** An empty folder. `npm test` removes it at the end, as does any process that exits normally. */
export function tempFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'hyperferry-test-'))
  atExit.add(() => rmSync(folder, { recursive: true, force: true }))
  return folder
}
