import { ignore, sleep } from '../async.ts'
import { equal, utf8 } from '../bytes.ts'
import { FerryError } from '../errors.ts'
import { keyPair } from '../keys.ts'
import type { KeyPair, Lease, Network } from '../network.ts'
import { EchoServer } from './echo.ts'
import { readRecord, signRecord } from './record.ts'
import { hash256 } from './topic.ts'

const MAX_DATA_BYTES = 1000
const REFRESH_MS = 600_000
const RETRY_MS = 30_000

export interface AnnounceOptions {
  /** Any text. The same seed gives the same key; without one the key is new. */
  seed?: string
  /** Stored as the key's mutable record. */
  data?: string
  /** Answers `peeroxide ping`. */
  ping?: boolean
}

export interface Announcement extends Lease {
  publicKey: Uint8Array
  /** The number that the data was first stored under. */
  seq?: number
}

/** Resolves once a lookup would find the key and its data, and keeps both up until closed. */
export async function announceTopic(
  network: Network,
  topic: Uint8Array,
  { seed, data, ping = false }: AnnounceOptions = {},
): Promise<Announcement> {
  const value = data === undefined ? undefined : utf8(data)
  if (value && value.length > MAX_DATA_BYTES) {
    throw new FerryError(
      'usage',
      `the data is ${value.length} bytes; the limit is ${MAX_DATA_BYTES}`,
    )
  }
  const keys = keyPair(seed === undefined ? undefined : hash256(utf8(seed)))
  const echo = new EchoServer()
  const leases: Lease[] = []
  const closing = new AbortController()
  const close = async (): Promise<void> => {
    closing.abort()
    echo.close()
    await Promise.all(leases.splice(0).map((lease) => lease.close()))
  }

  try {
    const seq = value && (await put(network, keys, value))
    if (ping) leases.push(await network.listen(keys, (connection) => echo.accept(connection)))
    leases.push(await network.announce(topic, keys))
    if (value) refresh(network, keys, value, closing.signal).catch(ignore)
    return { publicKey: keys.publicKey, seq, close }
  } catch (error) {
    await close()
    throw error
  }
}

/** `seq` is the Unix time, or just enough more to replace a record that nodes would otherwise keep. */
async function put(
  network: Network,
  keys: KeyPair,
  value: Uint8Array,
  signal?: AbortSignal,
): Promise<number> {
  const stored = await readRecord(network, keys.publicKey, signal)
  const lowest = stored ? stored.seq + (equal(stored.value, value) ? 0 : 1) : 0
  const seq = Math.max(lowest, Math.floor(Date.now() / 1000))
  await network.putRecord(signRecord(keys, seq, value), signal)
  return seq
}

async function refresh(
  network: Network,
  keys: KeyPair,
  value: Uint8Array,
  signal: AbortSignal,
): Promise<never> {
  for (let pause = REFRESH_MS; ;) {
    await sleep(pause, signal)
    pause = await put(network, keys, value, signal).then(
      () => REFRESH_MS,
      () => RETRY_MS,
    )
  }
}
