/** Leaving and collecting on the in-memory network. */
import { expect, onTestFinished, vi } from 'vitest'
import { parseInvite } from '../../shared/invite/invite.ts'
import { withKeeper } from '../../shared/parcel/keeper-line.ts'
import { askAfter, isWithdrawn } from '../../shared/parcel/left.ts'
import { openShare } from '../../shared/private/share.ts'
import { sourceOf, startReceive, until } from '../unit/shared/private/fixtures.ts'
import { keeperOn } from './keeper.ts'
import { MemoryDht } from './memory.ts'
import { MemoryShelf } from './shelves.ts'

export const HOUR_MS = 3_600_000

/** Moves the clock on, and no timer. */
export function skipAhead(ms: number) {
  const now = vi.isMockFunction(Date.now) ? vi.mocked(Date.now).getMockImplementation() : Date.now
  const spy = vi.spyOn(Date, 'now').mockImplementation(() => now() + ms)
  onTestFinished(() => spy.mockRestore())
}

export async function parcelScene(shelf: any = new MemoryShelf(), settings = {}) {
  const dht = new MemoryDht()
  async function addKeeper(on = shelf, own = settings) {
    const keeper = await keeperOn(dht.join(), on, own)
    onTestFinished(() => keeper.close())
    return keeper
  }
  const keeper = await addKeeper()

  /** A share that has begun to leave its copy, unless `leave` is false. */
  async function begin(
    files,
    {
      leave = true,
      lifetime = HOUR_MS,
      token = undefined,
      keeper: key = keeper.key,
      withdrawn = () => [],
      ...options
    }: any = {},
  ) {
    const run: any = { network: dht.join(), left: undefined, saved: options.saved }
    run.share = await openShare(run.network, files.entries ? files : sourceOf(files), {
      leave: leave ? { keeper: key, lifetime } : undefined,
      copy: {
        token: () => token,
        isWithdrawn: async (secret) => isWithdrawn(withdrawn(), secret),
        onLeft: (left, forget) => (run.left = forget ? undefined : left),
      },
      onSave: (record) => run.network.status.state === 'online' && (run.saved = record),
      ...options,
    })
    onTestFinished(() => run.share.stepAside())
    run.link = parseInvite(run.share.status.fragment)
    run.settled = () =>
      until(() => run.share.status.copy.state !== 'leaving' && run.share.status.copy)
    run.kill = async () => (await run.network.close(), run.share.stepAside())
    return run
  }

  return {
    ...{ dht, shelf, keeper, addKeeper, begin },
    /** Leaves a copy, and goes. */
    async leave(files, options = {}) {
      const run = await begin(files, options)
      expect(await run.settled()).toMatchObject({ state: 'left' })
      run.share.stepAside()
      await run.share.closed
      return run
    },
    collect: (invite, options = {}) => startReceive(dht, invite, options),
    ask: (left) => withKeeper(dht.join(), keeper.key, undefined, (line) => askAfter(line, left)),
    partsOf: async ({ left }) => [...(await shelf.listParts(left.id)).keys()],
  }
}

export const failure = async ({ result }) => (await result).error?.code

export async function expectWhole(
  run,
  files,
  chosen = Object.keys(files).map((_, index) => index),
) {
  expect(await run.result).toMatchObject({ state: 'done' })
  const all = Object.values<any>(files)
  expect(chosen.filter((index) => !run.disk.holds(index, all[index]))).toEqual([])
}
