/** What `--json` prints of transfers: one object a line. docs/json.md lists the fields. */
import type { ErrorInfo } from '../../../shared/errors.ts'
import { inertJson } from '../../../shared/open/format.ts'
import { type Entry, timeOf } from '../../../shared/transfer/source.ts'
import type { TransferStatus } from '../../../shared/transfer/status.ts'
import { explain, explainEnd } from '../screen/explain.ts'
import { totalSize } from '../screen/units.ts'

export function emit(type: string, fields: object): void {
  if (process.stdout.writable) process.stdout.write(`${inertJson({ type, ...fields })}\n`)
}

export function emitError(info: ErrorInfo): void {
  emit('error', { code: info.code, message: explainEnd(info) })
}

/** Turns the statuses of a command's transfers into events. */
export class TransferEvents {
  readonly #more: (index: number) => object
  readonly #hashes = new Map<number, Map<number, string>>()
  #entries: readonly Entry[] = []
  #seen = new Map<number, TransferStatus>()

  /** `more` gives further fields for a file of a `done` event. */
  constructor(more: (index: number) => object = () => ({})) {
    this.#more = more
  }

  offer(entries: readonly Entry[], more: object = {}): void {
    this.#entries = entries
    const folders = entries.filter(({ kind }) => kind === 'folder').length
    emit('offer', {
      ...more,
      files: entries.length - folders,
      folders,
      total: totalSize(entries),
      entries: entries.map((entry) => ({
        path: entry.path.join('/'),
        kind: entry.kind,
        size: entry.size,
        mtime: timeOf(entry) ?? null,
        executable: entry.executable,
      })),
    })
  }

  onHash(index: number, hash: string, transfer = 0): void {
    const hashes = this.#hashes.get(transfer) ?? new Map<number, string>()
    this.#hashes.set(transfer, hashes.set(index, hash))
  }

  update(transfers: readonly TransferStatus[]): void {
    for (const status of transfers) {
      const before = this.#seen.get(status.id)
      if (status !== before) this.#tell(status, before)
    }
    this.#seen = new Map(transfers.map((status) => [status.id, status]))
  }

  #tell(status: TransferStatus, before: TransferStatus | undefined): void {
    const { id: transfer, state, progress, error, checkPhrase, peer } = status
    const { bytes, total, bytesPerSecond, secondsLeft } = progress
    const path = status.path ?? 'relay'
    const changed =
      state !== before?.state ||
      error?.code !== before.error?.code ||
      checkPhrase !== before.checkPhrase ||
      status.path !== before.path
    if (changed && state !== 'done') {
      emit('state', {
        transfer,
        state,
        peer: peer ?? null,
        path,
        from_keeper: status.path === 'keeper',
        check_phrase: checkPhrase ?? null,
        code: error?.code ?? null,
        message: error ? (state === 'failed' ? explainEnd : explain)(error) : null,
      })
    }
    if (state === 'transferring' || state === 'done') {
      emit('progress', {
        transfer,
        bytes,
        total,
        bytes_per_second: Math.round(bytesPerSecond),
        seconds_left: state === 'done' ? 0 : secondsLeft && Math.ceil(secondsLeft),
      })
    }
    if (state === 'done')
      emit('done', { transfer, bytes, path, files: this.#files(transfer, bytes) })
    if (state === 'done' || state === 'failed') this.#hashes.delete(transfer)
  }

  #files(transfer: number, bytes: number): object[] {
    return [...(this.#hashes.get(transfer) ?? [])].map(([index, hash]) => {
      const { path, size } = this.#entries[index]!
      return { path: path.join('/'), size: size ?? bytes, hash, ...this.#more(index) }
    })
  }
}
