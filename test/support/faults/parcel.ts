/** One parcel of the fault soak: it is left, and collected, while keepers and people fail. */
import { keysOf } from '../../../gateway/keeper/shelves/open.ts'
import { ignore } from '../../../shared/async.ts'
import { randomBytes } from '../../../shared/bytes.ts'
import { parseInvite } from '../../../shared/invite/invite.ts'
import { KIB } from '../../../shared/limits.ts'
import { receiveShare } from '../../../shared/private/receive.ts'
import { openShare } from '../../../shared/private/share.ts'
import { keeperOn, tamper } from '../keeper.ts'
import { TAMPERINGS } from '../tamperings.ts'
import { intercepted, MemoryShelf } from '../shelves.ts'
import { after } from './clock.ts'
import { damage } from './damage.ts'
import { versionSaved } from './oracle.ts'
import { altered, sourceOf } from './sender.ts'
import { folderStore, Medium, pageStore } from './stores.ts'
import { DAMAGES, type Dice, JOURNAL_DAMAGES, PARCEL_FAULTS, type Story } from './story.ts'
import { Wires } from './wires.ts'

const PATIENCE_MS = 300_000
const HOUR_MS = 3_600_000
const never = () => new Promise(ignore)

export class ParcelRun {
  readonly violations = new Set<string>()
  readonly faults = { fired: [] as string[] }
  readonly medium = new Medium()
  readonly shelf = new MemoryShelf()
  readonly store
  readonly wires: Wires
  /** Errors that may end it for good. While there is none, it must finish. */
  readonly #excuses = new Set<string>()
  readonly #keepers = []
  readonly #versions: Story['files'][]
  /** Each fires once so many more messages and calls to the shelf have passed. */
  readonly #waiting: { kind: string; steps: number }[]
  readonly #identity = randomBytes(16)
  #keys
  #sender
  #receiver
  #saved: Uint8Array | undefined
  #fragment: string
  #id: string
  #damage: string[] = []
  #over = false
  outcome = 'unfinished'

  constructor(
    readonly story: Story,
    readonly dice: Dice,
    readonly seed: number,
  ) {
    // Now and then, enough for several parts.
    if (dice.chance(0.1)) story.files[0].bytes = dice.bytes(4200 * KIB + dice.below(5000 * KIB))
    const total = story.files.reduce((sum, { bytes }) => sum + (bytes?.length ?? 0), 0)
    this.wires = new Wires(story.latencyMs, Math.max(20, total / (800 + dice.below(2000))))
    this.wires.onMessage = () => this.#step()
    this.store = story.sink === 'page' ? pageStore(this.medium, dice) : folderStore(this.medium)
    this.#versions = [story.files]
    this.#waiting = Array.from({ length: 1 + dice.below(4) }, () => ({
      kind: dice.pick(PARCEL_FAULTS),
      steps: 1 + dice.below(dice.pick([8, 25, 60])),
    }))
  }

  async run() {
    const { dice, story } = this
    this.#keys = await keysOf(this.shelf)
    for (const nth of dice.pick([[0], [0, 1]])) await this.#startKeeper(nth)
    const leaving = this.#leave()
    // An early receiver is served live, until the sender goes.
    const early = dice.chance(0.3)
    const left = early ? (await after(50), true) : await leaving
    if (!early && left && dice.chance(0.4)) {
      const kind = TAMPERINGS[this.seed % TAMPERINGS.length]
      const { secret } = parseInvite(this.#fragment) as any
      if (await tamper(kind, this.shelf, this.#id, secret, dice.below)) {
        this.faults.fired.push(kind)
        this.#excuses.add('bad-parcel').add('corrupt')
      }
    }
    if (left) await this.#collect()
    else this.outcome = 'failed: the sender of a stream'
    await leaving
    if (this.outcome === 'done') await this.#judgeCount()
    if (!story.stream && !left) this.violations.add('could have been left, but was not')
    this.#over = true
    for (const { keeper } of this.#keepers) void keeper?.close()
    await after(100)
  }

  async #startKeeper(nth: number) {
    const node = this.wires.join('keeper')
    const slot = (this.#keepers[nth] = { node, dead: false, keeper: undefined, failNext: false })
    // It can die just before a call takes effect, or just after.
    const shelf = intercepted(this.shelf, async (_name, _args, call) => {
      await after(2)
      this.#step()
      if (slot.dead) return never()
      const fails = slot.failNext
      slot.failNext = false
      const result = fails && this.dice.chance(0.5) ? undefined : await call()
      this.#step()
      if (fails) throw new Error('EIO')
      return slot.dead ? never() : result
    })
    slot.keeper = await keeperOn(node, shelf, {}, this.#keys).catch(ignore)
  }

  /** Runs the sender, again after each kill or refusal. True once it is told that the copy is safe. */
  async #leave(): Promise<boolean> {
    const { story, dice } = this
    for (;;) {
      const node = this.wires.join('sender')
      const run = (this.#sender = { node, dead: false, share: undefined })
      run.share = await openShare(node, sourceOf(this.#versions.at(-1), story.stream), {
        leave: { keeper: this.#keys.publicKey, lifetime: HOUR_MS },
        saved: this.#saved,
        onSave: (record) => run.dead || (this.#saved = record ?? undefined),
        onStatus: ({ copy }) =>
          copy?.state !== 'leaving' && queueMicrotask(() => run.share?.stepAside()),
      })
      this.#fragment ??= run.share.status.fragment
      const { copy, error, fragment } = await run.share.closed
      node.leave(dice.chance(0.5))
      this.#sender = undefined
      this.#id = copy.id
      if (fragment !== this.#fragment) return this.outcome !== 'unfinished'
      // A kill that came as it ended has found no record to go on from.
      if (copy.state === 'left' || !error) return true
      if (!run.dead && copy.error?.code !== 'keeper-full') {
        this.violations.add(`the upload failed: ${(copy.error ?? error).code}`)
        return false
      }
      if (story.stream) {
        for (const code of ['sender-left', 'no-sender', 'peer-unreachable']) this.#excuses.add(code)
        return false
      }
      await after(dice.pick([1, 2000, 40_000]))
      this.shelf.capacity = Infinity
    }
  }

  async #collect() {
    const { story, dice } = this
    for (;;) {
      const stop = new AbortController()
      const run = (this.#receiver = { node: this.wires.join('receiver'), dead: false, stop })
      const storage = this.store.open()
      const { state, error } = await receiveShare(run.node, parseInvite(this.#fragment) as any, {
        decide: async (offer) => ({
          chosen: story.chosen,
          sink: await storage.sink(offer, story.chosen),
        }),
        ...{ recall: storage.recall, partials: storage.partials, identity: this.#identity },
        ...{ signal: stop.signal, findTimeoutMs: PATIENCE_MS, stallTimeoutMs: PATIENCE_MS },
      })
      this.#receiver = undefined
      storage.close()
      run.node.leave(true)
      const right = versionSaved(this.store.saved(), this.#versions, story.chosen)
      if (run.dead && right) return void (this.outcome = 'saved, then killed')
      if (!run.dead) return this.#judge(state === 'done' ? undefined : error.code, !!right)
      this.medium.frozen = false
      for (const kind of this.#damage.splice(0)) {
        if (damage(kind, this.store.held(), dice) && story.stream)
          this.#excuses.add('cannot-resume')
      }
      await after(dice.pick([1, 500, 30_000]))
    }
  }

  #judge(failure: string | undefined, right: boolean) {
    this.outcome = failure ? `failed: ${failure}` : 'done'
    if (!failure && !right) this.violations.add('done, with wrong bytes')
    if (!failure) return
    if (!this.#excuses.has(failure))
      this.violations.add(`could have finished, but failed: ${failure}`)
    if (this.store.saved().length > 0)
      this.violations.add('failed, with something under a final name')
  }

  /** The link was for one download, so nobody else may be given it, however long they wait. */
  async #judgeCount() {
    this.#waiting.length = 0
    await after(this.dice.pick([45_000, 45_000, 700_000]))
    const node = this.wires.join('latecomer')
    let offered = false
    await receiveShare(node, parseInvite(this.#fragment) as any, {
      decide: async () => ((offered = true), null),
    })
    if (offered) this.violations.add('a second receiver was offered a download that was spent')
  }

  #step() {
    const [fault] = this.#waiting
    if (!fault || this.#over || --fault.steps > 0 || this.#fire(fault.kind) === false) return
    this.#waiting.shift()
    this.faults.fired.push(fault.kind)
  }

  /** False if its moment has yet to come. One whose moment has passed gives way to another. */
  #fire(kind: string): false | void {
    const { dice } = this
    const [sender, receiver] = [this.#sender, this.#receiver]
    const nth = dice.below(this.#keepers.length)
    const slot = this.#keepers[nth]
    const uploading = sender?.share?.status.copy.state === 'leaving' && !sender.dead
    if (/leaver|shelf-full/.test(kind) && !uploading) {
      if (receiver) this.#waiting[0].kind = dice.pick(PARCEL_FAULTS)
      return false
    }
    if (kind === 'shelf-full') this.shelf.capacity = this.shelf.used
    else if (kind.includes('leaver')) {
      sender.dead = true
      sender.node.leave(dice.chance(0.5))
      queueMicrotask(() => sender.share.stepAside())
      if (kind !== 'change-leaver') return
      this.#versions.push(altered(this.#versions.at(-1), dice))
    } else if (kind === 'kill-collector') {
      if (!receiver || receiver.dead) return false
      this.medium.frozen = receiver.dead = true
      receiver.node.leave(dice.chance(0.5))
      queueMicrotask(() => receiver.stop.abort())
      if (dice.chance(0.5)) this.#damage = [dice.pick([...DAMAGES, ...JOURNAL_DAMAGES])]
    } else if (slot.dead || !slot.keeper) return false
    else if (kind === 'shelf-error') slot.failNext = true
    else if (kind === 'cut-keeper') slot.node.cut({ near: dice.chance(0.5), far: dice.chance(0.5) })
    else {
      slot.dead = true
      slot.node.leave(dice.chance(0.5))
      queueMicrotask(() => void slot.keeper.close())
      setTimeout(() => this.#over || this.#startKeeper(nth), dice.pick([1, 2000, 40_000]))
    }
  }
}
