import type { Address, Handshake, Server, Sign, Signers } from 'hyperdht'
import { ignore } from '../../../shared/async.ts'
import { toHex } from '../../../shared/bytes.ts'
import type { JoinedDht } from '../../dht/join.ts'
import { createServer } from '../../dht/listen.ts'
import { attachUdx } from '../../dht/udx-path.ts'
import type { ClientHandshake, Outcome } from './handshakes.ts'
import type { Listener } from './listener.ts'

/** A key's server on the DHT. It passes from one listener to the next with no gap. */
interface Post {
  owner: Listener
  server: Server
  started: Promise<unknown>
}

type Accepted = Outcome & { listener: Listener }

/** The keys that listen on this gateway. */
export class Listeners {
  readonly #joined: JoinedDht
  readonly #posts = new Map<string, Post>()
  readonly #closing = new Map<string, Promise<void>>()

  constructor(joined: JoinedDht) {
    this.#joined = joined
  }

  get size(): number {
    return this.#posts.size
  }

  find(publicKey: Uint8Array): Listener | undefined {
    return this.#posts.get(toHex(publicKey))?.owner
  }

  /** The DHT nodes that pass handshakes on to this key. */
  relayAddresses(publicKey: Uint8Array): Address[] {
    return this.#posts.get(toHex(publicKey))?.server.relayAddresses ?? []
  }

  /** Gives a key to a listener that has proved that it holds it, closing any that had it before. */
  async add(listener: Listener): Promise<void> {
    const key = toHex(listener.publicKey)
    const post = this.#posts.get(key) ?? this.#open(key, listener)
    const previous = post.owner
    post.owner = listener
    if (previous !== listener) {
      previous.close()
      // The key may have listened elsewhere meanwhile, and the DHT would still lead there.
      post.server.refresh()
    }
    await post.started
  }

  /** Never rejects. */
  async remove(listener: Listener): Promise<void> {
    const key = toHex(listener.publicKey)
    const post = this.#posts.get(key)
    if (post?.owner !== listener) return
    this.#posts.delete(key)
    const closing = post.started
      .catch(ignore)
      .then(() => post.server.close())
      .catch(ignore)
    this.#closing.set(key, closing)
    await closing
    if (this.#closing.get(key) === closing) this.#closing.delete(key)
  }

  async closed(): Promise<void> {
    await Promise.all(this.#closing.values())
  }

  #open(key: string, owner: Listener): Post {
    const signer =
      (kind: keyof Signers): Sign =>
      (...args) => {
        const asked = post.owner
        return asked.signers[kind](...args).catch((error: unknown) => {
          if (post.owner === asked) throw error
          return signer(kind)(...args)
        })
      }
    const server = createServer<Accepted>(this.#joined, {
      createHandshake: () => handshakeWith(post.owner),
      open: (raw, outcome) => {
        const stream = outcome.listener.accept(outcome)
        if (stream) attachUdx(stream.peerStream, raw)
        else raw.on('error', ignore).destroy()
      },
    })
    const signers = {
      signAnnounce: signer('signAnnounce'),
      signUnannounce: signer('signUnannounce'),
    }
    const started = Promise.resolve(this.#closing.get(key)).then(() =>
      server.listen({ publicKey: owner.publicKey }, signers),
    )
    const post: Post = { owner, server, started }
    this.#posts.set(key, post)
    return post
  }
}

/** HyperDHT wants a handshake at once, and the listener may have to wait, or to refuse. */
function handshakeWith(listener: Listener): Handshake<Accepted> {
  let handshake: ClientHandshake
  return {
    recv: async (noise) => (handshake = await listener.beginHandshake()).recv(noise),
    send: (payload) => handshake.send(payload),
    final: () => ({ ...handshake.final(), listener }),
  }
}
