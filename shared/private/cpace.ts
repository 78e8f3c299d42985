/** CPace over ristretto255 and SHA-512, initiator and responder, as in draft-irtf-cfrg-cpace. */
import { ristretto255, ristretto255_hasher } from '@noble/curves/ed25519.js'
import { bytesToNumberLE } from '@noble/curves/utils.js'
import { hmac } from '@noble/hashes/hmac.js'
import { sha512 } from '@noble/hashes/sha2.js'
import { concat, randomBytes, utf8 } from '../bytes.ts'

const { Point } = ristretto255
type Point = InstanceType<typeof Point>

const DSI = 'CPaceRistretto255'
const SHA512_BLOCK = 128

export interface Context {
  /** PRS. */
  password: Uint8Array
  /** CI. */
  channel: Uint8Array
  /** sid. */
  session: Uint8Array
}

/** One side's message: its public share Y and its associated data AD. */
export interface Contribution {
  share: Uint8Array
  data: Uint8Array
}

export interface Keys {
  /** ISK. */
  key: Uint8Array
  initiatorTag: Uint8Array
  responderTag: Uint8Array
}

/** "Common function for computing generators". */
export function generator({ password, channel, session }: Context): Point {
  const used = prefixed(utf8(DSI), password).length
  const padding = new Uint8Array(Math.max(0, SHA512_BLOCK - 1 - used))
  return ristretto255_hasher.deriveToCurve!(
    sha512(prefixed(utf8(DSI), password, padding, channel, session)),
  )
}

/** `scalar_mult_vfy`: null where the draft yields the neutral element, on which a party must abort. */
export function multiply(scalar: Uint8Array, encoded: Uint8Array): Uint8Array | null {
  let point: Point
  try {
    point = Point.fromBytes(encoded)
  } catch {
    return null
  }
  const product = point.multiply(bytesToNumberLE(scalar))
  return product.is0() ? null : product.toBytes()
}

/** One side of one run. */
export class Party {
  readonly own: Contribution
  readonly #session: Uint8Array
  readonly #scalar: Uint8Array

  /** Only a test vector passes `scalar`. */
  constructor(context: Context, data: Uint8Array, scalar: Uint8Array = randomScalar()) {
    this.#session = context.session
    this.#scalar = scalar
    this.own = { share: generator(context).multiply(bytesToNumberLE(scalar)).toBytes(), data }
  }

  /** Null if the other side's share is no valid point. The tags follow "Key confirmation". */
  finish(role: 'initiator' | 'responder', other: Contribution): Keys | null {
    const secret = multiply(this.#scalar, other.share)
    if (!secret) return null
    const [a, b] = role === 'initiator' ? [this.own, other] : [other, this.own]
    const [first, second] = [prefixed(a.share, a.data), prefixed(b.share, b.data)]
    const key = sha512(concat(prefixed(utf8(`${DSI}_ISK`), this.#session, secret), first, second))
    const macKey = sha512(concat(utf8('CPaceMac'), this.#session, key))
    return {
      key,
      initiatorTag: hmac(sha512, macKey, first),
      responderTag: hmac(sha512, macKey, second),
    }
  }
}

/** 252 random bits, which is always below the group's order. */
function randomScalar(): Uint8Array {
  const scalar = randomBytes(32)
  scalar[31]! &= 0x0f
  return scalar
}

/** `lv_cat`: each part after its length in LEB128. */
function prefixed(...parts: Uint8Array[]): Uint8Array {
  return concat(
    ...parts.flatMap((part) => {
      const length: number[] = []
      let rest = part.length
      for (; rest >= 0x80; rest >>>= 7) length.push((rest & 0x7f) | 0x80)
      return [Uint8Array.of(...length, rest), part]
    }),
  )
}
