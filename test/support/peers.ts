import { fileURLToPath } from 'node:url'
import { findProgram, run, type Running, type RunOptions } from './process.ts'

/** Another implementation of `cp`, `lookup` and `announce`. */
export interface OtherPeer {
  name: string
  /** False if its tests must be skipped. */
  available: boolean
  /**
   * Runs it with peeroxide's arguments, on the DHT of `bootstrap` and no other. `cp send` is ready
   * at its first line of stdout, and `announce --data` at `seq=` on stderr.
   */
  run(bootstrap: string, args: string[], options?: RunOptions): Running
}

const peeroxidePath = findProgram('peeroxide')
const script = fileURLToPath(new URL('swarm-peer.js', import.meta.url))

export const peeroxide: OtherPeer = {
  name: 'peeroxide',
  available: peeroxidePath !== undefined,
  run: (bootstrap, args, options) =>
    run(
      peeroxidePath!,
      ['--no-default-config', '--no-public', '--bootstrap', bootstrap, ...args],
      options,
    ),
}

const swarmPeer: OtherPeer = {
  name: 'hyperswarm',
  available: true,
  run: (bootstrap, args, options) =>
    run(process.execPath, [script, '--bootstrap', bootstrap, ...args], options),
}

export const OTHER_PEERS = [swarmPeer, peeroxide]
