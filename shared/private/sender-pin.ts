/** Which key a receiver believes to be the sender's. An invite's secret admits; it makes nobody a sender. */
import { equal, fromHex, toHex } from '../bytes.ts'
import { FerryError } from '../errors.ts'
import type { PrivateInvite } from '../invite/invite.ts'
import { MAX_CODE_ATTEMPTS } from '../limits.ts'
import type { Memo, ReceiveOptions } from '../transfer/handles.ts'
import { derive, passwordOf, senderHashOf } from './derive.ts'
import { partialFormat, type PartialRecord } from './records.ts'

/** What one receive knows of its sender, and how many proofs of a code it has given away. */
export class Pin {
  /** What to look for, and to prove. */
  invite: PrivateInvite
  /** To store with the partial. */
  readonly codeMark: Uint8Array | null
  readonly #partials: PartialRecord[]
  readonly #onMemo: ReceiveOptions['onMemo']
  #memo: Memo
  /** The sender of a partial that the code has turned out to lead to. */
  #heldFrom: Uint8Array | undefined

  static async load(invite: PrivateInvite, options: ReceiveOptions): Promise<Pin> {
    const stored = isNamed(invite) ? [] : ((await options.partials?.()) ?? [])
    const partials = stored.flatMap((bytes) => partialFormat.decode(bytes) ?? [])
    return new Pin(invite, partials, options)
  }

  private constructor(invite: PrivateInvite, partials: PartialRecord[], options: ReceiveOptions) {
    this.invite = invite
    this.#partials = partials.filter(({ sender }) => sender !== null)
    this.#onMemo = options.onMemo
    this.#memo = options.memo ?? { guesses: 0 }
    const mark = (this.codeMark =
      invite.kind === 'code' ? derive('codeMark', passwordOf(invite)) : null)
    const earlier = this.#partials.find(({ secret, codeMark }) =>
      invite.kind === 'link' ? equal(secret, invite.secret) : codeMark && equal(codeMark, mark!),
    )
    if (earlier) this.#fix(earlier.secret, earlier.sender!)
  }

  get isNamed(): boolean {
    return isNamed(this.invite)
  }

  /** Whether the peer with this key may be the sender. */
  believes(key: Uint8Array): boolean {
    const { invite } = this
    if (isNamed(invite)) return equal(senderHashOf(invite.secret, key), invite.sender)
    const { sender } = this.#memo
    return equal(sender === undefined ? (this.#heldFrom ?? key) : fromHex(sender), key)
  }

  /**
   * Takes the first peer that authenticates for the sender. From here on the invite is the link, which
   * spends no attempt. False if a partial of this share came from another key: only that one is then
   * believed, and it too must prove the code, since a partial shows no more than that it has the link.
   */
  settle(secret: Uint8Array, key: Uint8Array): boolean {
    const earlier = this.#partials.find((partial) => equal(partial.secret, secret))
    if (this.#memo.sender === undefined && earlier) this.#heldFrom = earlier.sender!
    if (this.believes(key)) this.#fix(secret, key)
    return this.believes(key)
  }

  /** Throws `code-spent` if no proof of the code may be sent any more. */
  checkGuesses(): void {
    if (this.invite.kind === 'code' && this.#memo.guesses >= MAX_CODE_ATTEMPTS) {
      throw new FerryError('code-spent')
    }
  }

  /** Call before a proof of the code is sent: whoever gets it can test one guess. */
  spendGuess(): void {
    this.checkGuesses()
    this.#note({ guesses: this.#memo.guesses + 1 })
  }

  /** The peer knew the code already. */
  refundGuess(): void {
    this.#note({ guesses: this.#memo.guesses - 1 })
  }

  #fix(secret: Uint8Array, sender: Uint8Array): void {
    if (this.invite.kind === 'code') this.invite = { kind: 'link', secret }
    this.#note({ sender: toHex(sender) })
  }

  #note(change: Partial<Memo>): void {
    this.#memo = { ...this.#memo, ...change }
    this.#onMemo?.(this.#memo)
  }
}

function isNamed(
  invite: PrivateInvite,
): invite is PrivateInvite & { kind: 'link'; sender: object } {
  return invite.kind === 'link' && invite.sender !== undefined
}
