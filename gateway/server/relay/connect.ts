import type { DhtFacade } from '@hyperswarm/dht-relay'
import type { NoisePayload } from 'hyperdht'
import { ignore, sleep } from '../../../shared/async.ts'
import { FerryError } from '../../../shared/errors.ts'
import { PeerStream } from '../../dht/peer-stream.ts'
import { dial } from '../../dht/dial.ts'
import type { JoinedDht } from '../../dht/join.ts'
import type { Door } from '../../dht/resident.ts'
import { attachUdx } from '../../dht/udx-path.ts'
import type { ClientHandshake, Handshakes, Knock } from './handshakes.ts'
import type { Listener } from './listener.ts'
import type { Listeners } from './listeners.ts'
import type { Stream } from './stream.ts'
import type { Streams } from './streams.ts'

/** A listener here that is slower than this may be dead, and its key alive on another gateway. */
const HEAD_START_MS = 3000
/** Peers that meet in memory have no addresses to exchange. */
const NO_ADDRESSES: NoisePayload = { error: 0, firewall: 0 }

/** Opens the far end of a stream in memory, which must be joined to the near one at once. */
type Accept = () => ReturnType<Door>

interface Parts {
  joined: JoinedDht
  listeners: Pick<Listeners, 'find'>
  doorTo: (publicKey: Uint8Array) => Door | undefined
  /** The rest are the dialling client's. */
  origin: string
  handshakes: Pick<Handshakes, 'begin'>
  streams: Pick<Streams, 'open'>
  /** It holds no addresses, so it serves only in memory. */
  knock: Knock | undefined
}

/** Opens `stream` to a key: in memory if it listens on this gateway, and else over the DHT. */
export async function connect(
  { joined, listeners, doorTo, origin, handshakes, streams, knock }: Parts,
  stream: Stream,
  ...[publicKey, { keyPair, createHandshake }]: Parameters<DhtFacade['connect']>
): Promise<void> {
  const settled = new AbortController()
  const { signal } = settled
  const unused = new Set<ClientHandshake>()
  const settle = (): void => {
    settled.abort()
    for (const handshake of unused) handshake.release()
  }
  const begin = (): ClientHandshake => {
    const handshake = handshakes.begin(createHandshake(keyPair, publicKey))
    unused.add(handshake)
    return handshake
  }
  const open = (handshakeId: number): void => {
    settle()
    stream.handshakeId = handshakeId
    streams.open(stream, () => stream.emit('open'))
  }
  stream.once('close', settle)

  const inMemory = async (
    prepare: (noise: Uint8Array) => Accept | Promise<Accept>,
  ): Promise<void> => {
    const initiator = begin()
    const noise = await (knock ? initiator.takeUp(knock) : initiator.send(NO_ADDRESSES))
    const accept = await prepare(noise)
    signal.throwIfAborted()
    const { reply, peerStream } = accept()
    PeerStream.pair(stream.peerStream, peerStream)
    // The client handles the two in order, so `open` need not wait for its word on the reply.
    initiator.recv(reply).catch(() => stream.peerStream.destroy(new FerryError('peer-unreachable')))
    unused.delete(initiator)
    open(initiator.id)
  }
  const askClient = async (listener: Listener, noise: Uint8Array): Promise<Accept> => {
    const responder = await listener.beginHandshake()
    const reply = await responder.answer(noise, NO_ADDRESSES)
    return () => {
      const accepted = listener.accept(responder.final())
      if (!accepted) throw new FerryError('peer-unreachable')
      return { reply, peerStream: accepted.peerStream }
    }
  }
  const overDht = async (): Promise<void> => {
    signal.throwIfAborted()
    await dial(
      joined,
      { publicKey, relayAddresses: [] },
      {
        createHandshake: begin,
        open: (raw, { id }) => {
          attachUdx(stream.peerStream, raw)
          open(id)
        },
      },
      { signal },
    )
  }

  const door = doorTo(publicKey)
  if (door) return inMemory((noise) => () => door(noise, NO_ADDRESSES, origin))
  const listener = listeners.find(publicKey)
  if (!listener) return overDht()
  const local = inMemory((noise) => askClient(listener, noise))
  // A listener that has answered, and said no, would say the same by way of the DHT.
  const slow = sleep(HEAD_START_MS, signal).then(() => true, ignore)
  const gone = local.catch((error: unknown) => {
    if (listeners.find(publicKey) === listener) throw error
    return true
  })
  if (await Promise.race([slow, gone])) await Promise.any([local, overDht()])
}
