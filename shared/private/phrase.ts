/**
 * The check phrase: three words that both people see before a sender approves a receiver. It is drawn
 * like a coin toss by telephone. The sender commits to its part, hears the receiver's, then shows its
 * own, so someone in the middle cannot steer two connections to one phrase.
 */
import { sleep } from '../async.ts'
import { equal, randomBytes } from '../bytes.ts'
import { FerryError } from '../errors.ts'
import { wordsFrom } from '../invite/words.ts'
import type { Channel } from './channel.ts'
import { derive } from './derive.ts'
import type { Body } from './messages.ts'

/** Phrases that a share draws at once, as for a room full of receivers, and then the time for each. */
const BURST = 32
const DRAW_MS = 1000
const MAX_UNSEEN = 5

export interface Phrase {
  checkPhrase: string
  weakPhrase?: true
}

/** The sender's side. It sends the `wait`. `key` is the connection's ISK. */
export async function drawPhrase(channel: Channel, key: Uint8Array): Promise<Phrase> {
  if (!channel.peerCan('commit')) {
    await channel.send({ type: 'wait' })
    return uncommitted(key)
  }
  const own = randomBytes(32)
  await channel.send({ type: 'wait', commitment: derive('commitment', key, own) })
  const phrase = committed(key, own, (await channel.expect('nonce')).nonce)
  await channel.send({ type: 'nonce', nonce: own })
  return phrase
}

/** The receiver's side, given the `wait`. */
export async function joinPhrase(
  channel: Channel,
  key: Uint8Array,
  { commitment }: Body<'wait'>,
): Promise<Phrase> {
  if (!channel.peerCan('commit')) return uncommitted(key)
  if (!commitment) throw new FerryError('bad-peer', 'no commitment to the check phrase')
  const own = randomBytes(32)
  await channel.send({ type: 'nonce', nonce: own })
  const { nonce } = await channel.expect('nonce')
  if (!equal(derive('commitment', key, nonce), commitment)) {
    throw new FerryError('bad-peer', 'the check phrase is not the one committed to')
  }
  return committed(key, nonce, own)
}

/** A sender knows a phrase first, and could hang up on each one until it drew one that suited it. */
export class UnseenPhrases {
  #count = 0

  /** As `joinPhrase`, but it gives up once too many draws have broken off. */
  async join(...draw: Parameters<typeof joinPhrase>): Promise<Phrase> {
    if (++this.#count > MAX_UNSEEN) throw new FerryError('stalled')
    const phrase = await joinPhrase(...draw)
    this.#count--
    return phrase
  }
}

/** Spaces a share's draws, so that nobody can come again and again until a phrase suits them. */
export class DrawLimit {
  #nextAt = 0

  async turn(signal: AbortSignal): Promise<void> {
    // A clock that was set back must not hold everyone up.
    this.#nextAt = Math.min(this.#nextAt, Date.now() + DRAW_MS)
    while (Date.now() < this.#nextAt) await sleep(this.#nextAt - Date.now(), signal)
    this.#nextAt = Math.max(this.#nextAt, Date.now() - (BURST - 1) * DRAW_MS) + DRAW_MS
  }
}

function committed(key: Uint8Array, sender: Uint8Array, receiver: Uint8Array): Phrase {
  return { checkPhrase: toWords(derive('committedPhrase', key, sender, receiver)) }
}

/** Whoever plays the receiver picks its part of the key last, and so can pick this phrase. */
function uncommitted(key: Uint8Array): Phrase {
  return { checkPhrase: toWords(derive('checkPhrase', key)), weakPhrase: true }
}

function toWords(hash: Uint8Array): string {
  return wordsFrom(hash.subarray(0, 6)).join(' ')
}
