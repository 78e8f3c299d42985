import { toHex } from '../bytes.ts'
import { toFerryError } from '../errors.ts'
import type { Network } from '../network.ts'
import type { LookupPeer, PeerData } from './peer.ts'
import { readRecord } from './record.ts'

const READS_AT_ONCE = 16

export interface LookupOptions {
  /** Also reads each key's mutable record, and checks its signature. */
  withData?: boolean
  signal?: AbortSignal
  /** Called with all that is known so far, whenever that grows. */
  onPeers?: (peers: LookupPeer[]) => void
}

/** One entry for each public key, in the order first seen. Rejects if the lookup itself failed. */
export async function lookupPeers(
  network: Network,
  topic: Uint8Array,
  { withData = false, signal, onPeers }: LookupOptions = {},
): Promise<LookupPeer[]> {
  const peers = new Map<string, LookupPeer>()
  const keys: Uint8Array[] = []
  const update = (peer: LookupPeer): void => {
    peers.set(peer.publicKey, peer)
    onPeers?.([...peers.values()])
  }

  for await (const found of network.lookup(topic, signal)) {
    const publicKey = toHex(found.publicKey)
    const known = peers.get(publicKey)?.relayAddresses
    const relays = found.relayAddresses.map(({ host, port }) => `${host}:${port}`)
    const relayAddresses = [...new Set([...(known ?? []), ...relays])]
    if (!known) keys.push(found.publicKey)
    if (relayAddresses.length !== known?.length) update({ publicKey, relayAddresses })
  }

  const unread = keys.values()
  const readInTurn = async (): Promise<void> => {
    for (const key of unread) {
      const data = await readData(network, key, signal)
      if (signal?.aborted) throw toFerryError(signal.reason, 'cancelled')
      update({ ...peers.get(toHex(key))!, data })
    }
  }
  if (withData) await Promise.all(Array.from({ length: READS_AT_ONCE }, readInTurn))
  return [...peers.values()]
}

async function readData(
  network: Network,
  publicKey: Uint8Array,
  signal?: AbortSignal,
): Promise<PeerData> {
  try {
    const record = await readRecord(network, publicKey, signal)
    return record ? { status: 'ok', ...decode(record.value), seq: record.seq } : { status: 'none' }
  } catch (error) {
    return { status: 'error', error: toFerryError(error).message }
  }
}

function decode(value: Uint8Array): { encoding: 'utf8' | 'hex'; data: string } {
  try {
    const data = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(value)
    return { encoding: 'utf8', data }
  } catch {
    return { encoding: 'hex', data: toHex(value) }
  }
}
