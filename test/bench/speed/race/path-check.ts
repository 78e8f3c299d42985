import { readFileSync } from 'node:fs'
import { MIB } from '../../../../shared/limits.ts'
import type { Running } from '../../../support/process.ts'
import type { Trial } from '../trial.ts'

export type Path = 'relayed' | 'direct'

/**
 * Fails the trial unless its bytes took the path that they are said to, judged by how much the relay's
 * process has read. A small job cannot be told from the handshakes around it.
 */
export function expectPath(trial: Trial, relay: Running, expected: Path): void {
  if (trial.bytes < MIB) return
  const read = () => Number(/^rchar: (\d+)/.exec(readFileSync(`/proc/${relay.pid}/io`, 'utf8'))![1])
  let before = 0
  trial.gauges.push({
    cpu: async () => ({}),
    start: async () => void (before = read()),
    async stop() {
      const path = read() - before > trial.bytes / 2 ? 'relayed' : 'direct'
      if (path !== expected) throw new Error(`The transfer was ${path}, and not ${expected}.`)
    },
  })
}
