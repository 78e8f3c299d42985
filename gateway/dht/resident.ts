/** How a keeper lives in a gateway's process. The command's entry joins the two by these types. */
import type { NoisePayload } from 'hyperdht'
import type { Registry } from 'prom-client'
import type { KeeperSettings } from '../common/keeper-settings.ts'
import type { Log } from '../common/log.ts'
import type { JoinedDht } from './join.ts'
import type { PeerStream } from './peer-stream.ts'

/** Answers a caller's handshake in memory, with the reply and the far end of its stream. */
export type Door = (
  noise: Uint8Array,
  payload: NoisePayload,
  origin: string,
) => { reply: Uint8Array; peerStream: PeerStream }

export interface Resident {
  key: Uint8Array
  /** Resolves once it can be reached. */
  ready: Promise<void>
  /** For a key that it listens on. */
  doorTo(key: Uint8Array): Door | undefined
  close(): Promise<void>
}

export type StartKeeper = (
  shelf: string,
  settings: KeeperSettings,
  surroundings: { joined: JoinedDht; spoolDirectory: string; registry: Registry; log: Log },
) => Promise<Resident>
