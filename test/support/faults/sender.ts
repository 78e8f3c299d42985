import { FerryError } from '../../../shared/errors.ts'
import { KIB } from '../../../shared/limits.ts'
import { openShare } from '../../../shared/private/share.ts'
import { streamSource } from '../../../shared/transfer/sources.ts'
import type { Dice, Story } from './story.ts'
import type { Wires } from './wires.ts'

type Files = Story['files']

/** `isStale` says of an entry that it is not what was offered. */
export function sourceOf(files: Files, stream: boolean, isStale = (_index) => false) {
  if (stream) return streamSource(files[0].path[0], piecesOf(files[0].bytes))
  return {
    entries: files.map(({ path, bytes, mtime = 1e12 }: any) => ({
      kind: bytes ? ('file' as const) : ('folder' as const),
      path,
      size: bytes?.length ?? 0,
      mtime,
      executable: false,
    })),
    async read(index, offset, length, spare = new Uint8Array(length)) {
      if (isStale(index)) throw new FerryError('source-changed')
      const bytes = files[index].bytes?.subarray(offset, offset + length) ?? []
      spare.set(bytes)
      return spare.subarray(0, bytes.length)
    },
  }
}

async function* piecesOf(bytes: Buffer) {
  for (let at = 0; at < bytes.length; at += 64 * KIB) {
    yield new Uint8Array(bytes.subarray(at, at + 64 * KIB))
  }
}

/** The same names, sizes and times, with two bytes changed in each file, so that any mix shows. */
export function altered(files: Files, dice: Dice): Files {
  return files.map((file) => {
    if (!file.bytes?.length) return file
    const bytes = Buffer.from(file.bytes)
    for (const at of [dice.below(bytes.length / 4), bytes.length - 1]) bytes[at]++
    return { ...file, bytes }
  })
}

/** The true sender, through any number of runs. A run starts from the saved record alone. */
export class Sender {
  /** Every state that the files have been offered in. */
  readonly versions: Files[]
  #saved: Uint8Array | undefined
  #touched = -1
  node
  share
  alive = false

  constructor(
    readonly wires: Wires,
    readonly story: Story,
    readonly onStatus: (status) => void,
  ) {
    this.versions = [story.files]
  }

  get isSharing(): boolean {
    return this.alive && this.share.status.state !== 'closed'
  }

  async start() {
    const node = (this.node = this.wires.join('sender'))
    const living = () => this.node === node && !node.dead
    const touched = this.#touched
    const files = this.versions
      .at(-1)
      .map((file, index) => (index === touched ? { ...file, mtime: 2e12 } : file))
    const isStale = (index) => index === this.#touched && index !== touched
    this.share = await openShare(node, sourceOf(files, this.story.stream, isStale), {
      policy: { downloads: 1, approve: this.story.approve, expiresAt: null },
      saved: this.#saved,
      onSave: (record) => living() && (this.#saved = record ?? undefined),
      onStatus: (status) => living() && this.onStatus(status),
    })
    this.alive = true
  }

  /** Gives a file a new time, which its source notices. */
  touch(index: number) {
    if (this.#touched < 0) this.#touched = index
  }

  kill(noticed: boolean) {
    this.alive = false
    this.node.dead = true
    this.node.leave(noticed)
    // Only to stop its timers: nothing that it says or saves gets out.
    const { share } = this
    queueMicrotask(() => share.close())
  }
}
