/** The `Network` of a terminal or a keeper that is on the DHT itself. */
import SecretStream, { type SessionKeys } from '@hyperswarm/secret-stream'
import HyperDHT, { type Query, type Server, type UdxStream } from 'hyperdht'
import { Duplex } from 'streamx'
import { abortable, ignore, onAbort } from '../../shared/async.ts'
import { toHex } from '../../shared/bytes.ts'
import { FerryError, toFerryError } from '../../shared/errors.ts'
import { GIB, MAX_WINDOW, MIB } from '../../shared/limits.ts'
import type {
  Connection,
  KeyPair,
  Lease,
  Network,
  Peer,
  SignedRecord,
} from '../../shared/network.ts'
import { SecretConnection } from '../../shared/relay/connection.ts'
import { STREAM_WINDOW } from '../../shared/relay/control.ts'
import { MAX_FRAME, totalLength } from '../../shared/relay/frames.ts'
import { plainPeer } from '../../shared/relay/session.ts'
import { BaseNetwork } from '../../shared/relay/base-network.ts'
import { defaultSpoolDirectory, Quota, type SpoolSpace } from './spool.ts'
import { useOpenSsl } from './openssl-cipher.ts'
import { PeerStream } from './peer-stream.ts'
import { type JoinedDht, joinDht, type NetworkChoice } from './join.ts'
import { dial } from './dial.ts'
import { LocalHandshake } from './handshake.ts'
import { createServer } from './listen.ts'
import { announce, getRecord, putRecord, replies } from './queries.ts'
import { isAnnounced } from './reachability.ts'
import type { Door } from './resident.ts'
import { attachUdx } from './udx-path.ts'

const MEMORY_BYTES = 64 * MIB
const SPOOL_BYTES = 64 * GIB
/** An honest client never sends a keeper more than a window ahead. */
const RESIDENT_SPOOL_BYTES = { each: 2 * MAX_WINDOW, all: GIB }
const WATCH_MS = 500

/** The DHT, joined directly over UDP. `onNoPath` is told of each caller that could not get through. */
export function directNetwork(choice: NetworkChoice, onNoPath = ignore): Network {
  const space = spoolSpace(defaultSpoolDirectory(), SPOOL_BYTES)
  return new DirectNetwork(
    (signal) => joinDht(choice, {}, signal),
    () => space,
    onNoPath,
  )
}

/** A keeper's network, on a node that someone else has joined and will close. */
export function residentNetwork(joined: JoinedDht, spoolDirectory: string): DirectNetwork {
  const all = spoolSpace(spoolDirectory, RESIDENT_SPOOL_BYTES.all)
  return new DirectNetwork(
    () => Promise.resolve({ ...joined, close: () => Promise.resolve() }),
    () => ({ ...all, disk: new Quota(RESIDENT_SPOOL_BYTES.each, all.disk) }),
    ignore,
  )
}

function spoolSpace(directory: string, diskBytes: number): SpoolSpace {
  return { directory, memory: new Quota(MEMORY_BYTES), disk: new Quota(diskBytes) }
}

class DirectNetwork extends BaseNetwork implements Network {
  readonly #joined: Promise<JoinedDht>
  readonly #servers = new Map<string, Server>()
  readonly #doors = new Map<string, Door>()
  /** A key listens anew only once its last server has withdrawn it from the DHT. */
  readonly #withdrawing = new Map<string, Promise<void>>()
  readonly #onNoPath: () => void
  readonly #connections = new Set<Connection>()
  readonly #ended = new AbortController()
  readonly #spaceForStream: () => SpoolSpace
  #watch: NodeJS.Timeout | undefined
  #closing: Promise<void> | undefined

  constructor(
    join: (stopWaiting: AbortSignal) => Promise<JoinedDht>,
    spaceForStream: () => SpoolSpace,
    onNoPath: () => void,
  ) {
    super()
    this.#spaceForStream = spaceForStream
    this.#onNoPath = onNoPath
    this.#joined = join(this.#ended.signal)
    this.#joined.then(
      (joined) => {
        this.#watch = setInterval(() => this.#check(joined), WATCH_MS)
        joined.onRenew(() => this.renewLeases())
        this.#check(joined)
      },
      (error) => this.setStatus({ state: 'offline', error: toFerryError(error).info }),
    )
  }

  async *lookup(topic: Uint8Array, signal?: AbortSignal): AsyncGenerator<Peer> {
    const dht = await this.#dht(signal)
    for await (const { peers } of replies(() => dht.lookup(topic), 'lookup-failed', signal)) {
      yield* peers.map(plainPeer)
    }
  }

  announce(topic: Uint8Array, keyPair: KeyPair): Promise<Lease> {
    const relays = (): Peer['relayAddresses'] =>
      this.#servers.get(toHex(keyPair.publicKey))?.relayAddresses ?? []
    let rounds = 0
    return this.hold({
      up: () =>
        this.#run((dht) => announce(dht, topic, keyPair, relays(), { clear: rounds++ === 0 })),
      down: () => this.#run((dht) => dht.lookupAndUnannounce(topic, keyPair)),
    })
  }

  /** With no lease: nothing renews it, and nothing withdraws it. */
  announceOnce(topic: Uint8Array, keyPair: KeyPair): Promise<void> {
    return this.#run((dht) => announce(dht, topic, keyPair, [], { clear: false }))
  }

  /** The way to a key that listens here, for a caller in this very process. */
  doorTo(publicKey: Uint8Array): Door | undefined {
    return this.#doors.get(toHex(publicKey))
  }

  async listen(keyPair: KeyPair, onConnection: (connection: Connection) => void): Promise<Lease> {
    const key = toHex(keyPair.publicKey)
    await this.#withdrawing.get(key)
    const joined = await this.#online()
    const server: Server = createServer(joined, {
      onNoPath: () => this.#servers.get(key) === server && this.#onNoPath(),
      createHandshake: () => new LocalHandshake(keyPair, null),
      open: (raw, keys: SessionKeys) => onConnection(this.#overUdx(false, raw, keys)),
    })
    await server.listen(keyPair).catch((error: unknown) => {
      throw toFerryError(error, 'usage')
    })
    const withdraw = (): Promise<void> => {
      const closed = server.close().finally(() => this.#withdrawing.delete(key))
      this.#withdrawing.set(key, closed.catch(ignore))
      return closed
    }
    if (!isAnnounced(joined.dht, server)) {
      withdraw().catch(ignore)
      throw new FerryError('dht-unreachable', 'no node took the announcement')
    }
    this.#servers.set(key, server)
    this.#doors.set(key, (noise, payload, origin) => {
      const handshake = new LocalHandshake(keyPair, null)
      handshake.recv(noise)
      const reply = handshake.send(payload)
      const { connection, peerStream } = this.#open(false, handshake.final(), origin)
      // The caller has yet to join the stream to its own.
      queueMicrotask(() => onConnection(connection))
      return { reply, peerStream }
    })
    let first = true
    const lease = await this.hold({
      up: () => {
        if (!first) server.refresh()
        first = false
        return Promise.resolve()
      },
      down: withdraw,
    })
    return {
      close: () => {
        if (this.#servers.get(key) === server) {
          this.#servers.delete(key)
          this.#doors.delete(key)
        }
        return lease.close()
      },
    }
  }

  async connect(peer: Peer, signal?: AbortSignal, onAnswer?: () => void): Promise<Connection> {
    const joined = await this.#online(signal)
    const attempt = new AbortController()
    const stops = [signal, this.#ended.signal].map((cause) =>
      onAbort(cause, () => attempt.abort(cause?.reason)),
    )
    const opening = {
      createHandshake: () => new LocalHandshake(HyperDHT.keyPair(), peer.publicKey),
      open: (raw: UdxStream, keys: SessionKeys) => this.#overUdx(true, raw, keys),
    }
    return dial(joined, peer, opening, { signal: attempt.signal, onAnswer }).finally(() =>
      stops.forEach((stop) => stop()),
    )
  }

  async getRecord(publicKey: Uint8Array, signal?: AbortSignal): Promise<SignedRecord | null> {
    return abortable(getRecord(await this.#dht(signal), publicKey), signal)
  }

  async putRecord(record: SignedRecord, signal?: AbortSignal): Promise<void> {
    return abortable(putRecord(await this.#dht(signal), record), signal)
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#close())
  }

  async #close(): Promise<void> {
    await this.leave()
    this.#ended.abort()
    for (const connection of this.#connections) connection.destroy()
    for (const server of this.#servers.values()) void server.close()
    const joined = await this.#joined.catch(ignore)
    clearInterval(this.#watch)
    await joined?.close()
  }

  #check(joined: JoinedDht): void {
    const { kind } = joined
    const state = joined.ready() ? 'online' : 'offline'
    if (state === this.status.state) return
    if (state === 'online') this.setStatus({ state, kind })
    else this.setStatus({ state, kind, error: { code: 'dht-unreachable' } })
  }

  async #online(signal?: AbortSignal): Promise<JoinedDht> {
    await abortable(this.online(), signal)
    return this.#joined
  }

  async #dht(signal?: AbortSignal): Promise<HyperDHT> {
    return (await this.#online(signal)).dht
  }

  async #run(start: (dht: HyperDHT) => Query): Promise<void> {
    const dht = await this.#dht()
    for await (const reply of replies(() => start(dht), 'dht-unreachable')) void reply
  }

  #overUdx(initiator: boolean, raw: UdxStream, handshake: SessionKeys): Connection {
    const { connection, peerStream } = this.#open(initiator, handshake, raw.remoteHost)
    attachUdx(peerStream, raw)
    return connection
  }

  /** Puts the spool below the cipher, so that only ciphertext can reach the disk. */
  #open(
    initiator: boolean,
    handshake: SessionKeys,
    origin: string,
  ): { connection: Connection; peerStream: PeerStream } {
    const space = this.#spaceForStream()
    let window = STREAM_WINDOW
    const below = new Duplex({
      write: (frame, done) => {
        peerStream.write([frame as Uint8Array])
        done(null)
      },
      final: (done) => {
        peerStream.end()
        done(null)
      },
      destroy: (done) => {
        peerStream.destroy()
        done(null)
      },
    })
    const secret = new SecretStream(initiator, below, { handshake })
    useOpenSsl(secret)
    const connection = new SecretConnection(secret, (bytes) => {
      window += bytes
      peerStream.wake()
    })
    const peerStream: PeerStream = new PeerStream(space, {
      room: () => (window > 0 ? MAX_FRAME : 0),
      receive: (chunks) => {
        window -= totalLength(chunks)
        connection.receive(chunks)
      },
      peerEnded: () => connection.peerEnded(),
      credit: (bytes) => connection.credit(bytes),
      delivered: (ok) => connection.delivered(ok),
      close: (error = new FerryError('connection-lost')) => {
        const full = error.code === 'limit-spool'
        connection.close(full ? new FerryError('storage-full', space.directory) : error)
      },
    })
    this.#connections.add(connection)
    void connection.closed.then(() => this.#connections.delete(connection))
    return { connection: Object.assign(connection, { origin }), peerStream }
  }
}
