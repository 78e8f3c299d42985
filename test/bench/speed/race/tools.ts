/** The peers' programs, where install.sh puts them. They call public servers if they can. */
import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { connect } from 'node:net'
import { homedir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { run, type Running, type RunOptions } from '../../../support/process.ts'
import type { Trial } from '../trial.ts'

const FOLDER = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'hyperferry-race/bin')
const TOOLS = ['croc', 'wormhole', 'twist'] as const
type Tool = (typeof TOOLS)[number]

export const hasTools = () => TOOLS.every((tool) => existsSync(join(FOLDER, tool)))

export function startTool(trial: Trial, tool: Tool, args: string[], options?: RunOptions): Running {
  const running = run(join(FOLDER, tool), args, options)
  trial.defer(running.kill)
  return running
}

/** Resolves once the server takes connections on all of these loopback ports. */
export async function startServer(trial: Trial, tool: Tool, args: string[], ports: number[]) {
  const server = startTool(trial, tool, args, { cwd: trial.folder() })
  for (const port of ports) {
    while (!(await isOpen(port))) {
      if (server.child.exitCode !== null) throw new Error(`${tool} ended:\n${server.output()}`)
      await sleep(50)
    }
  }
  return server
}

function isOpen(port: number): Promise<boolean> {
  const socket = connect(port, '127.0.0.1')
  return once(socket, 'connect').then(
    () => (socket.destroy(), true),
    () => false,
  )
}
