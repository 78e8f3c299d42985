/** What the ways of saving in `ways/` have in common. */
import type { Sink } from '../../shared/transfer/sink.ts'
import type { Stage } from '../records/stage.ts'
import type { StreamedDownload } from '../service-worker/messages.ts'
import type { Contents } from './contents.ts'
import type { Plan } from './plan.ts'

export interface Way {
  /** The most bytes that it can take now. Null where the browser lacks it. */
  room(plan: Plan, context: SaveContext): number | null | Promise<number | null>
  /** Null if it turns out to be of no use. The sink notes in `saved` what it has left behind. */
  open(plan: Plan, context: SaveContext, saved: Saved): Sink | null | Promise<Sink | null>
}

/** The ways that end as a download, by their names in `?save=`. */
export type SaveMethod = 'opfs' | 'stream' | 'memory'

/** A place that the person picked in the browser's own dialog. */
export type Picked = FileSystemFileHandle | FileSystemDirectoryHandle

/** What became of a transfer that is whole and verified. */
export interface Saved {
  /** Of the file, or of the folder that was picked. */
  name: string
  /**
   * The browser confirms a save to a picked place. Of a download it says nothing. With `page`, the
   * files are flushed in the spare copy, and wait for the person to save them.
   */
  place: Picked['kind'] | 'downloads' | 'page'
  /** A copy in memory, to preview and to save again. */
  blob?: Blob
  /** The files in `blob`. */
  contents?: Contents
  /** The key of the leftover that is a copy. */
  spare?: string
}

/** What the main thread has found out about saving in this tab. */
export interface SaveOptions {
  /** A service worker is there, or on its way, to serve streamed downloads. */
  streams: boolean
  /** Use this way and no other, apart from what it falls back on midway. */
  forced?: SaveMethod | 'alongside'
}

/** Only the main thread can start a download. */
export interface Downloader {
  tab(): SaveOptions
  signal: AbortSignal
  download(name: string, blob: Blob): void
  startStream(download: StreamedDownload): void
  /** Keeps the service worker running. */
  keepAwake(): void
}

/** All that saving one transfer needs from outside. */
export interface SaveContext extends Downloader {
  /** Null without a private file system. */
  stage: Stage | null
  /** Bytes of this transfer that the stage already holds. */
  heldBytes: number
  /** The invite, if the transfer can go on after a reload. */
  input?: string
  /** The person will save the files with a tap, so they need no download if a stage can keep them. */
  onTap?: boolean
}
