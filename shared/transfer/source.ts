/** One line of an offer. */
export interface Entry {
  /** A `text` is a file of UTF-8 that is shown, not saved, when it is the whole offer. */
  kind: 'file' | 'folder' | 'text'
  /** Folder names, then the entry's own. A receiver must never use these unchecked. */
  path: string[]
  /** 0 for a folder. Null for a stream of unknown length, which must be the only entry. */
  size: number | null
  /** Whole milliseconds since 1970, or 0 if unknown or not after its start. Read it with `timeOf`. */
  mtime: number
  executable: boolean
  /** The nine permission bits, if the sender has them. */
  mode?: number
  /** A time that `mtime` cannot hold: whole milliseconds since 1970, and 0 or less. */
  earlyTime?: number
}

/** When an entry was last modified, in milliseconds since 1970, if that is known. */
export function timeOf({ mtime, earlyTime }: Entry): number | undefined {
  return mtime > 0 ? mtime : earlyTime
}

/** The fields of an entry that was last modified at `time`. */
export function dated(time: number): Pick<Entry, 'mtime' | 'earlyTime'> {
  return time >= 1 ? { mtime: Math.floor(time) } : { mtime: 0, earlyTime: Math.floor(time) }
}

/** The permissions to save an entry with, before the umask. Only one that says so is executable. */
export function modeOf({ kind, executable, mode = 0o777 }: Entry): number {
  return mode & (kind === 'folder' || executable ? 0o777 : 0o666)
}

/** The bytes that a share offers. Parent folders need no entries of their own. */
export interface Source {
  readonly entries: readonly Entry[]
  /**
   * Exactly `length` bytes of an entry. A stream gives as many of them as it has, and none only at
   * its end. Calls may overlap, and `length` may be 0. If the file is not as it was offered, a read
   * rejects with `source-changed`: at the latest, the one that reaches the entry's end.
   * A source that needs a buffer for them may use `spare`, which has room.
   */
  read(index: number, offset: number, length: number, spare?: Uint8Array): Promise<Uint8Array>
  /** Only a stream has this: no read will start before `offset` again, so it may forget those bytes. */
  release?(offset: number): void
  /** Only a stream has this: how much of it has been read, and whether that is all. */
  reached?(): { bytes: number; ended: boolean }
}
