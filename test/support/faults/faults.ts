/** Fires a story's faults, one after another, and notes which failures each one makes fair. */
import { onAbort } from '../../../shared/async.ts'
import { after } from './clock.ts'
import { damage } from './damage.ts'
import { asFinished, pose, steal } from './poser.ts'
import { altered, sourceOf } from './sender.ts'
import { CUTS, KILLS, PATH_FAULTS, POSERS, WRITE_FAULTS } from './story.ts'
import { CLAIM, DATA, END } from './wires.ts'

export class Faults {
  /** The kinds that took effect, in order. */
  readonly fired: string[] = []
  /** The transfer that the faults befall. */
  readonly #run
  readonly #waiting
  /** Since the start, and since the last fault. */
  #bytes = 0
  #messages = 0
  #endSeen = false
  #damage: string[] = []
  #stopPosers: (() => void)[] = []
  #lastClaim
  #delayed: { end; messages: number } | undefined
  mayHaveLostReceipt = false
  refusedPhrase: string | undefined

  constructor(run) {
    this.#run = run
    this.#waiting = [...run.story.faults]
    run.wires.onMessage = (from, records) => this.#watch(from, records)
    onAbort(run.over.signal, () => this.#dismissPosers())
  }

  /** The receiver is not running: its storage is repaired, or harmed. */
  async betweenAttempts() {
    const { medium, store, dice, story, memo } = this.#run
    // Its last messages may still be under way, and must not set off a kill.
    this.#run.attempt.dead = true
    this.#heal()
    medium.frozen = false
    for (const kind of this.#damage.splice(0)) {
      if (!damage(kind, store.held(), dice)) continue
      this.#note(kind)
      // A stream's sender forgets what was confirmed.
      if (story.stream) this.#run.excuses.add('cannot-resume')
    }
    // Whoever has lost all trace of the sender makes a first contact, and only a link is safe then.
    const journals = await store.open().partials()
    if (story.invite !== 'link' && !memo?.sender && journals.length === 0) this.#dismissPosers()
    await after(dice.pick([1, 500, 30_000]))
  }

  #watch(from, records) {
    const run = this.#run
    const [role, to] = [from.node.role, from.other.node.role]
    const has = (type) => records.some((record) => record.type === type)
    if (to === 'thief' && has(DATA)) run.violations.add('a thief got bytes without approval')
    if (role === 'receiver' && has(CLAIM)) {
      this.#lastClaim = records.find(({ type }) => type === CLAIM)
    }
    if (![role, to].includes('receiver') || ![role, to].includes('sender')) return

    const delayed = this.#delayed
    if (delayed && role === 'receiver' && from !== delayed.end && --delayed.messages === 0) {
      this.#note('reorder')
      setTimeout(() => delayed.end.resume(), run.dice.pick([0, 30, 300]))
    }
    if (from.isDirect && has(DATA) && !this.fired.includes('direct-move')) {
      this.fired.push('direct-move')
    }
    this.#messages++
    this.#endSeen ||= has(END)
    for (const { type, length } of records) if (type === DATA) this.#bytes += length
    const fault = this.#waiting[0]
    if (!fault || run.attempt.dead || !run.sender.isSharing) return
    const { bytes = Infinity, messages = Infinity, end = false } = fault.when
    if (this.#bytes <= bytes && this.#messages < messages && !(end && has(END))) return
    if (this.#fire(fault, from) === false) return
    this.#waiting.shift()
    this.#messages = 0
  }

  /** False if its moment has yet to come. */
  #fire({ kind, damage = [] }, from): false | void {
    const { attempt, sender, story, dice, excuses } = this.#run
    if (CUTS.includes(kind)) {
      const near = kind === 'cut' || (kind === 'cut-one-side' && dice.chance(0.5))
      attempt.node.cut({ near, far: kind === 'cut-one-side' ? !near : near })
      this.#noteLoss(kind)
    } else if (PATH_FAULTS.includes(kind)) return this.#harmDirectPath(kind, from)
    else if (kind === 'reorder') this.#reorder(from)
    else if (kind === 'kill-sender' || kind === 'change-unnoticed') this.#killSender(kind)
    else if (KILLS.includes(kind)) this.#armKill(kind, damage)
    else if (WRITE_FAULTS.includes(kind)) this.#failWrite(kind)
    else if (POSERS.includes(kind)) {
      if (story.invite !== 'link' && !attempt.met) return false
      this.#pose(kind)
    } else {
      const files = story.chosen.filter((index) => story.files[index].bytes)
      if (files.length === 0) return
      sender.touch(dice.pick(files))
      // The word may be lost with its connection, and the next run of the sender has a new invite.
      for (const code of ['source-changed', 'sender-left', 'no-sender', 'peer-unreachable']) {
        excuses.add(code)
      }
      this.#note(kind)
    }
  }

  #note(kind: string) {
    this.fired.push(kind)
    this.mayHaveLostReceipt ||= this.#endSeen
  }

  /** A code is shown to a peer once, so losing its answer takes a person to try again. */
  #noteLoss(kind?: string) {
    const { attempt, story } = this.#run
    if (story.invite === 'code' && !attempt.met) {
      for (const code of ['connection-lost', 'peer-unreachable', 'code-spent']) {
        attempt.setbacks.add(code)
      }
    }
    this.mayHaveLostReceipt ||= this.#endSeen
    if (kind) this.#note(kind)
  }

  /** At any message on it: in the probe, in the move, or in the transfer. */
  #harmDirectPath(kind: string, from): false | void {
    const { dice } = this.#run
    const odds = this.fired.includes('direct-move') ? 0.5 : 0.01
    if (!from.isDirect || from.muted || !dice.chance(odds)) return false
    const ends = dice.pick([
      [from, from.other],
      [from.other, from],
    ])
    for (const end of ends) end.muted = true
    if (kind !== 'direct-stalls') ends[0].break()
    if (kind === 'direct-dies') ends[1].break()
    this.#note(kind)
  }

  /** The receiver gives a connection up, and what it had sent on it arrives after its next claim. */
  #reorder(from) {
    const end = from.node.role === 'receiver' ? from : from.other
    end.delayed = []
    end.break()
    this.#delayed = { end, messages: 2 + this.#run.dice.below(3) }
    this.#noteLoss()
  }

  #killSender(kind: string) {
    const { sender, story, dice, excuses, over } = this.#run
    sender.kill(dice.chance(0.5))
    this.#noteLoss(kind)
    if (kind === 'change-unnoticed') sender.versions.push(altered(sender.versions.at(-1), dice))
    if (story.stream) {
      for (const code of ['sender-left', 'no-sender', 'peer-unreachable']) excuses.add(code)
    } else setTimeout(() => over.signal.aborted || sender.start(), dice.pick([1, 2000, 40_000]))
  }

  #armKill(kind: string, harms: string[]) {
    const { medium, dice, story, excuses } = this.#run
    const kill = () => {
      const { attempt } = this.#run
      this.#heal()
      medium.frozen = attempt.dead = true
      attempt.phrase = undefined
      attempt.node.leave(dice.chance(0.5))
      // Only to stop its timers: nothing that it says or stores gets out.
      queueMicrotask(() => attempt.stop.abort())
      this.#damage = [...harms]
      // After a failed write the page saves straight to a download, which dies with the tab.
      const spilled = story.sink === 'page' && this.fired.some((it) => WRITE_FAULTS.includes(it))
      if (story.stream && spilled) excuses.add('cannot-resume')
      this.#note(kind)
    }
    let names = dice.below(2)
    if (kind === 'kill-receiver') kill()
    else if (kind === 'kill-in-naming') medium.onName = () => names-- === 0 && kill()
    else medium.onWrite = (length) => (kill(), dice.below(length))
  }

  #failWrite(kind: string) {
    const { medium, dice, story } = this.#run
    let writes = dice.below(3)
    medium.onWrite = (length) => {
      if (writes-- > 0) return length
      const { setbacks } = this.#run.attempt
      medium.onWrite = (length) => (kind === 'disk-full' ? 'ENOSPC' : length)
      this.#note(kind)
      if (kind === 'io-error') return (setbacks.add('storage-failed'), 'EIO')
      // A browser may report a full quota by a short write alone. A disk takes the rest afterwards.
      if (kind === 'disk-full' || story.sink === 'page') setbacks.add('storage-full')
      return dice.below(length)
    }
  }

  #heal() {
    Object.assign(this.#run.medium, { onWrite: (length) => length, onName() {} })
  }

  /** The sender goes offline, and a poser takes its place. On its return the poser turns thief. */
  #pose(kind: string) {
    const { sender, story, dice, wires, invite } = this.#run
    const { node } = sender
    node.leave(true)
    this.#noteLoss(kind)
    const source =
      kind === 'poser-same-offer'
        ? sourceOf(altered(altered(sender.versions.at(-1), dice), dice), false)
        : sourceOf([{ path: ['forged'], bytes: dice.bytes(5000) }], false)
    void pose(wires, invite, source).then((stop) => this.#stopPosers.push(stop))
    setTimeout(
      () => {
        if (node.dead || this.#run.over.signal.aborted) return
        node.setStatus({ state: 'online', kind: 'local' })
        if (story.approve) void this.#steal()
      },
      dice.pick([4000, 12_000]),
    )
  }

  /** It replays the receiver's last claim, even one that it could only have overheard. */
  async #steal() {
    const { dice, wires, invite, over } = this.#run
    const seen = this.#lastClaim
    const claim = seen ? dice.pick([seen.bytes, seen.bytes, asFinished(seen), null]) : null
    const refused = dice.chance(0.5)
    this.fired.push('thief')
    await steal(wires, invite.fragment, claim, {
      signal: over.signal,
      stallTimeoutMs: 500,
      onStatus: ({ checkPhrase }) => refused && (this.refusedPhrase = checkPhrase),
    })
  }

  #dismissPosers() {
    for (const stop of this.#stopPosers.splice(0)) stop()
  }
}
