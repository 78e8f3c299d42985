/** One line of an offer. */
export interface Entry {
  /** A `text` is a file of UTF-8 that is shown, not saved, when it is the whole offer. */
  kind: 'file' | 'folder' | 'text'
  /** Folder names, then the entry's own. A receiver must never use these unchecked. */
  path: string[]
  /** 0 for a folder. Null for a stream of unknown length, which must be the only entry. */
  size: number | null
  /** Whole milliseconds since 1970, or 0 if unknown. */
  mtime: number
  executable: boolean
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
