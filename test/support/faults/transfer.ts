/** One transfer of the fault soak: the people at both ends, the faults, and the verdict. */
import { randomBytes } from '../../../shared/bytes.ts'
import { parseInvite } from '../../../shared/invite/invite.ts'
import { receiveShare } from '../../../shared/private/receive.ts'
import { after } from './clock.ts'
import { DirectLines } from './direct.ts'
import { Faults } from './faults.ts'
import { hashOf, versionSaved } from './oracle.ts'
import { Sender } from './sender.ts'
import { folderStore, Medium, pageStore } from './stores.ts'
import { type Dice, PATH_FAULTS, type Story } from './story.ts'
import { Wires } from './wires.ts'

/** Longer than any absence that a story has. */
const PATIENCE_MS = 180_000
const SECRET_LETTERS = 26

/** One run of the receiver. */
export interface Attempt {
  node: any
  stop: AbortController
  /** It has met the true sender. */
  met: boolean
  dead: boolean
  phrase?: string
  /** Errors that this run may end with, after which its person starts it again. */
  setbacks: Set<string>
}

export class Transfer {
  readonly medium = new Medium()
  readonly over = new AbortController()
  readonly violations = new Set<string>()
  /** Errors that the transfer may end with for good. While there is none, it must finish. */
  readonly excuses = new Set<string>()
  readonly wires: Wires
  readonly sender: Sender
  readonly faults: Faults
  readonly store
  readonly #identity = randomBytes(16)
  readonly #asked = new Set<string>()
  #senderDone = false
  /** A tab keeps it through a reload. */
  memo
  invite: { fragment: string; code: string }
  attempt: Attempt
  outcome = 'unfinished'

  constructor(
    readonly story: Story,
    readonly dice: Dice,
  ) {
    this.wires = new Wires(story.latencyMs, story.bytesPerMs)
    if (story.direct) {
      const lines = new DirectLines(this.wires, { latencyMs: 1, bytesPerMs: 10_000 }, story.direct)
      lines.onBlocked = () => this.faults.fired.push('direct-blocked')
    }
    this.sender = new Sender(this.wires, story, (status) => this.#watchSender(status))
    this.store = story.sink === 'page' ? pageStore(this.medium, dice) : folderStore(this.medium)
    this.faults = new Faults(this)
  }

  async run() {
    await this.sender.start()
    this.invite = this.sender.share.status
    for (;;) {
      const { status, hashes } = await this.#receive()
      const { dead, setbacks } = this.attempt
      if (status?.state === 'done') this.#judgeDone(status, hashes)
      else if (dead && this.#rightVersion()) this.outcome = 'saved, then killed'
      else if (dead || setbacks.has(status.error.code)) {
        if (!dead) this.#judgeNothingSaved()
        if (!dead && this.memo) this.memo = { ...this.memo, guesses: 0 }
        await this.faults.betweenAttempts()
        continue
      } else this.#judgeFailure(status.error.code)
      break
    }
    // Long enough for a sender to say what it should not.
    await after(5000)
    if (this.outcome === 'done' && !this.#senderDone && !this.faults.mayHaveLostReceipt) {
      this.violations.add('the sender never learnt that it was done')
    }
    this.over.abort()
    this.sender.share.close()
    await after(100)
  }

  async #receive() {
    const { story, invite } = this
    const typed = {
      link: invite.fragment,
      'old-link': invite.fragment.slice(0, SECRET_LETTERS),
      code: invite.code,
    }[story.invite]
    const attempt: Attempt = (this.attempt = {
      node: this.wires.join('receiver'),
      stop: new AbortController(),
      met: false,
      dead: false,
      setbacks: new Set(),
    })
    const storage = this.store.open()
    const hashes = new Map()
    let status
    await receiveShare(attempt.node, parseInvite(typed) as any, {
      async decide(offer) {
        // A poser's own offer is accepted too, as by a person who suspects nothing.
        const chosen = offer.entries.length === story.files.length ? story.chosen : [0]
        return { chosen, sink: await storage.sink(offer, chosen) }
      },
      recall: storage.recall,
      partials: storage.partials,
      identity: this.#identity,
      memo: this.memo,
      onMemo: (memo) => story.sink === 'page' && !attempt.dead && (this.memo = { ...memo }),
      onHash: (index, hash) => hashes.set(index, hash),
      onStatus: (latest) => {
        if (attempt.dead) return
        status = latest
        this.#judgeShown(latest)
        attempt.phrase = latest.checkPhrase
        attempt.met ||= latest.state === 'offered' || latest.checkPhrase !== undefined
      },
      signal: attempt.stop.signal,
      findTimeoutMs: PATIENCE_MS,
      stallTimeoutMs: PATIENCE_MS,
    })
    storage.close()
    attempt.node.leave(true)
    return { status, hashes }
  }

  #watchSender({ transfers }) {
    for (const { id, state, checkPhrase } of transfers) {
      this.#judgeShown({ state })
      if (checkPhrase && !this.#asked.has(checkPhrase)) void this.#answer(id, checkPhrase)
      if (state !== 'done' || this.#senderDone) continue
      this.#senderDone = true
      if (!this.#rightVersion()) this.violations.add('the sender said done without cause')
    }
  }

  /** The sender's person approves the phrase that the true receiver reads out, and no other. */
  async #answer(id: number, phrase: string) {
    const { share } = this.sender
    this.#asked.add(phrase)
    const isShown = () =>
      share.status.transfers.some((it) => it.id === id && it.checkPhrase === phrase)
    for (await after(200); isShown() && !this.over.signal.aborted; await after(1000)) {
      if (phrase === this.attempt.phrase) return share.approve(id, phrase, true)
      if (phrase === this.faults.refusedPhrase) return share.approve(id, phrase, false)
    }
  }

  #rightVersion() {
    return versionSaved(this.store.saved(), this.sender.versions, this.story.chosen)
  }

  #judgeShown({ state }) {
    const { faults } = this.story
    if (state === 'reconnecting' && faults.every(({ kind }) => PATH_FAULTS.includes(kind))) {
      this.violations.add('a change of path was shown as a loss')
    }
  }

  #judgeDone(status, hashes: Map<number, string>) {
    this.outcome = 'done'
    const files = this.#rightVersion()
    if (!files) return void this.violations.add('done, with wrong bytes')
    const { chosen } = this.story
    for (const index of chosen.filter((index) => files[index].bytes)) {
      const shown = [hashes.get(index), ...(chosen.length === 1 ? [status.hash] : [])]
      const right = hashOf(files[index].bytes)
      if (shown.some((hash) => hash !== right)) this.violations.add('done, with a wrong hash')
    }
  }

  #judgeFailure(code: string) {
    this.outcome = `failed: ${code}`
    if (!this.excuses.has(code)) this.violations.add(`could have finished, but failed: ${code}`)
    this.#judgeNothingSaved()
  }

  #judgeNothingSaved() {
    // No file system gives several files their names in one step.
    if (this.store.saved().length > 0 && !this.faults.fired.includes('kill-in-naming')) {
      this.violations.add('failed, with something under a final name')
    }
  }
}
