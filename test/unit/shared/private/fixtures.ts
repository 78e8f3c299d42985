import { createCipheriv } from 'node:crypto'
import { expect, onTestFinished, vi } from 'vitest'
import { join } from '../../../../shared/bytes.ts'
import { parseInvite } from '../../../../shared/invite/invite.ts'
import { Channel } from '../../../../shared/private/channel.ts'
import { topicOf } from '../../../../shared/private/derive.ts'
import { receiveShare } from '../../../../shared/private/receive.ts'
import { openShare } from '../../../../shared/private/share.ts'
import { bytesSource, joinSources } from '../../../../shared/transfer/sources.ts'
import { MemoryDht } from '../../../support/memory.ts'

/** The same bytes for the same seed. */
export function noise(length, seed = 0) {
  const cipher = createCipheriv('aes-128-ctr', Buffer.alloc(16, seed), Buffer.alloc(16))
  return new Uint8Array(cipher.update(Buffer.alloc(length)))
}

/** From `{ 'a/b.txt': bytes, 'a/empty': null }`. */
export function sourceOf(files) {
  const source = joinSources(
    ...Object.entries(files).map(([name, bytes]) =>
      bytesSource(
        { kind: bytes ? 'file' : 'folder', path: name.split('/'), mtime: 1e12, executable: false },
        bytes ?? new Uint8Array(0),
      ),
    ),
  )
  // Like a disk, it reads into the spare buffer, so that one used again too early shows.
  async function read(index, offset, length, spare?) {
    const bytes = await source.read(index, offset, length)
    spare?.set(bytes)
    return spare?.subarray(0, length) ?? bytes
  }
  return { entries: source.entries, read }
}

/** Storage that outlives a receiver, and checks that it is used as the Sink contract says. */
export class Disk {
  files = new Map()
  verified = new Set()
  record = null
  finished = false
  aborted = null
  beforeWrite = async () => {}

  bytes(index) {
    return Buffer.from(join(this.files.get(index) ?? []))
  }

  get size() {
    return [...this.files.values()].flat().reduce((sum, chunk) => sum + chunk.length, 0)
  }

  holds(index, bytes) {
    return this.verified.has(index) && this.bytes(index).equals(bytes ?? Buffer.alloc(0))
  }

  recall = async () => this.record
  partials = async () => (this.record ? [this.record] : [])

  sink({ journal = true } = {}) {
    let sought = false
    return {
      seek: async ({ index, offset }) => {
        if (this.bytes(index).length < offset) return false
        const kept = this.bytes(index).subarray(0, offset)
        for (const i of [...this.files.keys()]) if (i >= index) this.files.delete(i)
        for (const i of [...this.verified]) if (i >= index) this.verified.delete(i)
        this.files.set(index, [kept])
        return (sought = true)
      },
      write: async (index, chunk) => {
        expect(sought && !this.verified.has(index)).toBe(true)
        await this.beforeWrite()
        this.files.set(index, [...(this.files.get(index) ?? []), chunk])
      },
      endEntry: async (index) => void this.verified.add(index),
      finish: async () => void (this.finished = true),
      abort: async (keep) => void (this.aborted = keep ? 'kept' : 'discarded'),
      journal: journal
        ? {
            save: async (record) => void (this.record = record),
            // A seek leaves all that is held of an entry as its first chunk.
            read: async (index, at, length) => {
              const [first = new Uint8Array(0)] = this.files.get(index) ?? []
              const held = at + length <= first.length ? first : this.bytes(index)
              return held.subarray(at, at + length)
            },
            mend: async (index, at, bytes) => {
              const whole = Buffer.alloc(Math.max(this.bytes(index).length, at + bytes.length))
              whole.set(this.bytes(index))
              whole.set(bytes, at)
              this.files.set(index, [whole])
            },
          }
        : undefined,
    }
  }
}

export const until = (condition) => vi.waitUntil(condition, { timeout: 30_000, interval: 5 })

export async function startShare(source, options = {}, dht = new MemoryDht()) {
  const network = dht.join()
  const share = await openShare(network, source.entries ? source : sourceOf(source), options)
  onTestFinished(() => share.close())
  await until(() => share.status.state === 'open')
  const { fragment, code } = share.status
  return { dht, network, share, link: parseInvite(fragment), code: parseInvite(code) }
}

export function startReceive(dht, invite, { disk = new Disk(), choose, journal, ...options } = {}) {
  const network = dht.join()
  const controller = new AbortController()
  onTestFinished(() => controller.abort())
  const run = { network, controller, disk, statuses: [], offer: null, status: null }
  run.result = receiveShare(network, invite, {
    async decide(offer) {
      run.offer = offer
      const chosen = choose ? await choose(offer) : [...offer.entries.keys()]
      return chosen && { chosen, sink: disk.sink({ journal }) }
    },
    recall: disk.recall,
    partials: disk.partials,
    onStatus: (status) => run.statuses.push((run.status = status)),
    signal: controller.signal,
    ...options,
  })
  return run
}

/** Runs `action` once, when the disk has passed `bytes`. */
export function at(disk, bytes, action) {
  disk.beforeWrite = async () => {
    if (disk.size < bytes) return
    disk.beforeWrite = async () => {}
    await action()
  }
  return disk
}

/** A receiver that dies without a word after `bytes`, leaving its disk. */
export async function crashAt(dht, invite, bytes, options = {}) {
  const disk = at(new Disk(), bytes, async () => {
    await run.network.close()
    throw new Error('killed')
  })
  const run = startReceive(dht, invite, { disk, ...options })
  await run.result
  return disk
}

/** A raw channel to whoever announces the invite's topic, for playing a receiver by script. */
export async function dial(dht, invite) {
  const network = dht.join()
  const { value: peer } = await network.lookup(topicOf(invite)).next()
  const channel = new Channel(await network.connect(peer))
  onTestFinished(() => channel.connection.destroy())
  return channel
}

export const withPassword = (code, ...words) => ({
  kind: 'code',
  words: [...code.words.slice(0, 2), ...words],
})

/** The code with its last word changed. */
export const mistyped = (code) =>
  withPassword(code, code.words[2], code.words[3] === 'zoo' ? 'zone' : 'zoo')

export const never = () => new Promise(() => {})
