import type { NodeProxy, RemoteSigners } from '@hyperswarm/dht-relay'
import type { Sign, Signers } from 'hyperdht'
import { verify } from 'node:crypto'
import { deferred, type Deferred, withTimeout } from '../../../shared/async.ts'
import { FerryError, toFerryError } from '../../../shared/errors.ts'
import type { RelayMessages } from '../../../shared/relay/messages.ts'
import { onSend } from '../../../shared/relay/wire.ts'
import { forgetSignature } from '../../dht/internals/dht-relay.ts'
import { Persistent } from '../../dht/internals/hyperdht.ts'

const SIGN_MS = 30_000

export type ClientSigners = Required<Signers> & {
  /** Stops waiting for this client's signatures. */
  cancel(): void
}

/** The signatures that a client is asked for, as it alone has its secret keys. */
export class Signatures {
  readonly #proxy: Promise<NodeProxy>
  readonly #pending = new Set<Deferred<Uint8Array>>()
  #lastId = 0
  #closed = false

  constructor(relay: RelayMessages, proxy: Promise<NodeProxy>) {
    this.#proxy = proxy
    for (const request of [relay.signAnnounce, relay.signUnannounce]) {
      onSend(request, ({ id }) => (this.#lastId = id))
    }
  }

  /** Signers that HyperDHT can use. Each settles in time, and resolves only to a true signature. */
  signers(remote: RemoteSigners): ClientSigners {
    const own = new Set<Deferred<Uint8Array>>()
    const signer =
      (kind: keyof RemoteSigners): Sign =>
      async (target, token, nodeId, announcement) => {
        if (this.#closed) throw new FerryError('connection-lost')
        const { publicKey, relayAddresses } = announcement.peer
        const answer = deferred<Uint8Array>()
        let id = 0
        try {
          for (const set of [own, this.#pending]) set.add(answer)
          void remote[kind](target, token, nodeId, { peer: relayAddresses }).then((signature) =>
            answer.resolve(signature),
          )
          id = this.#lastId
          const signature = await withTimeout(answer.promise, SIGN_MS, unanswered)
          const sign = (signable: Uint8Array): boolean => signedBy(publicKey, signable, signature)
          if (Persistent[kind](target, token, nodeId, announcement, { sign })) return signature
          throw new FerryError('bad-record')
        } catch (error) {
          throw toFerryError(error, 'bad-record')
        } finally {
          for (const set of [own, this.#pending]) set.delete(answer)
          void this.#proxy.then((proxy) => forgetSignature(proxy, id))
        }
      }
    return {
      signAnnounce: signer('signAnnounce'),
      signUnannounce: signer('signUnannounce'),
      cancel: () => own.forEach((answer) => answer.reject(unanswered())),
    }
  }

  close(): void {
    this.#closed = true
    for (const answer of this.#pending) answer.reject(unanswered())
  }
}

function unanswered(): FerryError {
  return new FerryError('connection-lost')
}

function signedBy(publicKey: Uint8Array, signable: Uint8Array, signature: Uint8Array): boolean {
  const key = { kty: 'OKP', crv: 'Ed25519', x: Buffer.from(publicKey).toString('base64url') }
  return verify(null, signable, { key, format: 'jwk' }, signature)
}
