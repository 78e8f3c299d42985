/** How each tool sends from one terminal to another: by a short code, with its default settings. */
import type { Running } from '../../../support/process.ts'
import { terminal } from '../product.ts'
import type { Trial } from '../trial.ts'
import { expectPath, type Path } from './path-check.ts'
import { startServer, startTool } from './tools.ts'

/** Starts the servers and the sender, and resolves with a way to start the receiver. */
export type Runner = (trial: Trial, path: string) => Promise<(folder: string) => Running>

export const hyperferry: Runner = async (trial, path) => {
  const [, code] = await terminal(trial, 'sending', 'send', path).waitFor(/^(\S+)\n\S+\n/)
  return (folder) => terminal(trial, 'receiving', 'receive', code, folder, '--yes')
}

export const CROC_PORTS = [9109, 9110, 9111, 9112, 9113]

export const startCrocRelay = (trial: Trial) =>
  startServer(
    trial,
    'croc',
    ['relay', '--host', '127.0.0.1', '--ports', CROC_PORTS.join()],
    CROC_PORTS,
  )

const croc =
  (way: Path, ...sendFlags: string[]): Runner =>
  async (trial, path) => {
    expectPath(trial, await startCrocRelay(trial), way)
    const flags = ['--relay', `127.0.0.1:${CROC_PORTS[0]}`, '--ignore-stdin', '--disable-clipboard']
    const sender = startTool(trial, 'croc', [...flags, 'send', ...sendFlags, path])
    const [, code] = await sender.waitFor(/Code is: (\S+)\n/, 'stderr')
    return (cwd) =>
      startTool(trial, 'croc', [...flags, '--yes'], { cwd, env: { CROC_SECRET: code } })
  }

export const crocRelayed = croc('relayed', '--no-local')
/** The relay only introduces the two. `--local` cannot be used: it ignores peers on its own machine. */
export const crocDirect = croc('direct')

export const wormhole: Runner = async (trial, path) => {
  const [mailbox, transit] = [4000, 4001]
  const serve = (name: string, port: number) =>
    startServer(trial, 'twist', [name, `--port=tcp:${port}:interface=127.0.0.1`], [port])
  const [, relay] = await Promise.all([
    serve('wormhole-mailbox', mailbox),
    serve('transitrelay', transit),
  ])
  expectPath(trial, relay, 'direct')
  const flags = [
    `--relay-url=ws://127.0.0.1:${mailbox}/v1`,
    `--transit-helper=tcp:127.0.0.1:${transit}`,
  ]
  const sender = startTool(trial, 'wormhole', [...flags, 'send', path])
  const [, code] = await sender.waitFor(/code is: (\S+)\n/, 'stderr')
  return (cwd) =>
    startTool(trial, 'wormhole', [...flags, 'receive', '--accept-file', code], { cwd })
}
