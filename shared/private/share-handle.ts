/** What a front end gives to a private share, and what it gets back. */
import type { ErrorInfo } from '../errors.ts'
import type { KeyPair } from '../network.ts'
import type { CopyOptions } from '../parcel/copy.ts'
import type { Share, ShareOptions } from '../transfer/handles.ts'
import type { Source } from '../transfer/source.ts'
import type { ShareStatus } from '../transfer/status.ts'

/** Which keeper is to have a copy, and for how many milliseconds from when it has it all. */
export interface Leaving {
  keeper: Uint8Array
  lifetime: number
}

/** Takes a share's invite to its receiver, in place of a person. */
export interface Courier {
  /** Called once the share is announced. It runs until `signal` aborts; to reject ends the share. */
  run(
    fragment: string,
    onWaiting: (why: ErrorInfo | undefined) => void,
    signal: AbortSignal,
  ): Promise<never>
  /** Told of each status. */
  follow(status: ShareStatus): void
}

export interface PrivateShareOptions extends ShareOptions {
  /** What `onSave` last gave for these files, to keep their invite. */
  saved?: Uint8Array
  /** A record to keep safe, as it holds the share's secrets; or null once there is none to keep. */
  onSave?: (record: Uint8Array | null) => void
  /**
   * A person is watching. The share then outlives a receiver who declines or cancels, and asks about
   * a newcomer who wants the place of one who has left.
   */
  attended?: boolean
  /** Receivers are told to expect thumbnails, which `addThumbnail` then supplies. */
  thumbnails?: boolean
  /** Leaves a copy from the start. A stream can be left in no other way. */
  leave?: Leaving
  copy?: CopyOptions
  /** With one, the share has no code, and its files cannot change. */
  courier?: Courier
  /** Of an inbox at which each receiver can reach this side after its transfer. */
  replyKeys?: KeyPair
}

export interface PrivateShare extends Share {
  /**
   * Offers other files under the same invite. False if someone has accepted by now, unless the entries
   * are the same. Throws for a source that is not valid.
   */
  setSource(source: Source): boolean
  /** For an entry of the present source. */
  addThumbnail(index: number, jpeg: Uint8Array): void
  /** The present source will get no more thumbnails. */
  endThumbnails(): void
  /**
   * Starts to leave a copy, after which neither the files nor the policy can change, and `close`
   * revokes it. Throws for a share that asks for approval.
   */
  leave(leaving: Leaving): void
  /** Stops an upload that is `stoppable`. The share goes on. */
  stopLeaving(): void
  /** Stops serving, and says no word of an end. What is saved, and what is left, stay good. */
  stepAside(): void
}
