/** How a parcel's bytes are cut into numbered chunks, and sealed. See docs/parcel-protocol.md. */
import { chacha20poly1305 } from '@noble/ciphers/chacha.js'
import c from 'compact-encoding'
import { FerryError } from '../errors.ts'
import { KIB, MIB } from '../limits.ts'
import { derive } from '../private/derive.ts'
import { oneOf, struct } from '../struct.ts'

/** Every chunk but a section's last holds this many bytes. */
export const CHUNK_BYTES = 256 * KIB
export const NONCE_BYTES = 12
export const TAG_BYTES = 16
export const SEALED_BYTES = NONCE_BYTES + CHUNK_BYTES + TAG_BYTES

/** The files end to end, their thumbnails, and the signed list of both. */
export const SECTIONS = ['content', 'pictures', 'list'] as const
export type Section = (typeof SECTIONS)[number]
/** Sealed bytes in each section. */
export type Sizes = Record<Section, number>

/** Room for all thumbnails, and for the longest offer with its hashes. */
export const MAX_SEALED = { pictures: 3 * MIB, list: 96 * MIB }

/** ChaCha20-Poly1305 (RFC 8439) under one key. Each call has read its arguments when it returns. */
export interface Aead {
  /** The ciphertext and then the tag, in any number of pieces. */
  seal(nonce: Uint8Array, label: Uint8Array, plain: Uint8Array): Promise<Uint8Array[]>
  /** Null if the tag is wrong. */
  open(nonce: Uint8Array, label: Uint8Array, sealed: Uint8Array): Promise<Uint8Array | null>
  /** Says that nothing will look at a result again. */
  free?(result: Uint8Array): void
}

/** The page and the terminal each have a faster one than `plainAead`. */
export type NewAead = (key: Uint8Array) => Promise<Aead>

export const plainAead: NewAead = (key) =>
  Promise.resolve({
    seal: (nonce, label, plain) =>
      Promise.resolve([chacha20poly1305(key, nonce, label).encrypt(plain)]),
    open(nonce, label, sealed) {
      try {
        return Promise.resolve(chacha20poly1305(key, nonce, label).decrypt(sealed))
      } catch {
        return Promise.resolve(null)
      }
    },
  })

export function chunkCount(sealedBytes: number): number {
  return Math.ceil(sealedBytes / SEALED_BYTES)
}

export function sealedSize(plainBytes: number): number {
  return plainBytes + Math.ceil(plainBytes / CHUNK_BYTES) * (NONCE_BYTES + TAG_BYTES)
}

export function plainSize(sealedBytes: number): number {
  return Math.max(0, sealedBytes - chunkCount(sealedBytes) * (NONCE_BYTES + TAG_BYTES))
}

export const section = oneOf(SECTIONS)
const place = struct({ section, index: c.uint })

/** Seals and opens one parcel's chunks, each of which is good in its own place and no other. */
export class ChunkCipher {
  readonly #key: Uint8Array
  readonly #aead: Aead

  static async load(
    secret: Uint8Array,
    owner: Uint8Array,
    newAead = plainAead,
  ): Promise<ChunkCipher> {
    const key = derive('parcelKey', secret, owner)
    return new ChunkCipher(key, await newAead(key))
  }

  private constructor(key: Uint8Array, aead: Aead) {
    this.#key = key
    this.#aead = aead
  }

  /** `digest` must depend on every byte of the chunk, so that other bytes never get the same nonce. */
  nonceFor(section: Section, index: number, digest: Uint8Array): Uint8Array {
    const label = c.encode(place, { section, index })
    return derive('parcelNonce', this.#key, label, digest).subarray(0, NONCE_BYTES)
  }

  /** The sealed chunk, in pieces. `plain` has been read when this returns. */
  async seal(
    section: Section,
    index: number,
    nonce: Uint8Array,
    plain: Uint8Array,
  ): Promise<Uint8Array[]> {
    return [nonce, ...(await this.#aead.seal(nonce, c.encode(place, { section, index }), plain))]
  }

  /** Rejects with `bad-parcel` unless this is that very chunk. `sealed` has been read when it returns. */
  async open(section: Section, index: number, sealed: Uint8Array): Promise<Uint8Array> {
    const label = c.encode(place, { section, index })
    const [nonce, rest] = [sealed.subarray(0, NONCE_BYTES), sealed.subarray(NONCE_BYTES)]
    const plain = rest.length > TAG_BYTES && (await this.#aead.open(nonce, label, rest))
    if (!plain) throw new FerryError('bad-parcel')
    return plain
  }

  free(result: Uint8Array): void {
    this.#aead.free?.(result)
  }
}
