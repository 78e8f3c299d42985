/** Noise handshakes that cannot bring the process down, nor send it to a third party. */
import type { NoisePayload } from 'hyperdht'
import { FerryError } from '../../shared/errors.ts'
import { NoiseWrap } from './internals/hyperdht.ts'

/** A handshake whose secret key is in this process. */
export class LocalHandshake extends NoiseWrap {
  override recv(noise: Uint8Array): NoisePayload {
    try {
      return super.recv(noise)
    } catch (error) {
      throw handshakeFailure(error)
    }
  }
}

/** HyperDHT would connect to any key that the other side names as a relay. */
export function withoutThirdParty(payload: NoisePayload): NoisePayload {
  return { ...payload, relayThrough: null }
}

/** HyperDHT treats some classes of error as fatal to the process, and never this one. */
export function handshakeFailure(cause?: unknown): FerryError {
  return new FerryError('peer-unreachable', 'the handshake failed', { cause })
}
