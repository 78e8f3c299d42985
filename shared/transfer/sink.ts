/** The next byte to store: everything chosen before entry `index` is whole. */
export interface Position {
  /** An index into the offer's entries; their count once all are stored. */
  index: number
  offset: number
}

/**
 * Where a transfer's bytes go. The chosen entries arrive in the offer's order, each from start to
 * end. Calls never overlap, except that `abort` does not wait long for a call that is stuck. A failure
 * should be `storage-full` or `storage-failed`.
 */
export interface Sink {
  /**
   * Called first, and again if a file must start over. Makes `at` the next byte, dropping whatever
   * is held past it. False if the sink lacks something before `at`, or cannot go back that far.
   */
  seek(at: Position): Promise<boolean>
  /** Appends to an entry. The sink owns `chunk`, which may be a view of a buffer that others use. */
  write(index: number, chunk: Uint8Array): Promise<void>
  /** The entry is whole and verified. Called for folders and empty files too. */
  endEntry(index: number): Promise<void>
  /** Everything has been verified: put it under its final names, and flush. The receipt follows. */
  finish(): Promise<void>
  /**
   * The transfer has failed. Nothing may look complete. With `keep`, what is held is good for a
   * later resume; without, it should go. Never rejects.
   */
  abort(keep: boolean): Promise<void>
  /**
   * Called in place of `finish` when the sender has stopped for good, with the chosen entries that are
   * whole and verified. True if it has kept those, and dropped the rest. Otherwise `abort` follows.
   */
  keepWhole?(indexes: number[]): Promise<boolean>
  /** True if it has no more use for a chunk once `write` has resolved. The chunk may then be freed. */
  readonly copies?: boolean
  /** Present if the sink outlives its process or tab. */
  readonly journal?: Journal
}

export interface Journal {
  /**
   * Stores a short (under 8 KiB, plus a bit for each entry), opaque record in place of the last.
   * Once it resolves, the record and all bytes written before it survive a kill or a reload, and a
   * kill midway leaves the earlier record. It holds the share's secret. Called up to a few hundred
   * times a second. Amid a file of known size, which can be sent again, it may resolve sooner and store
   * the record when those bytes are.
   */
  save(record: Uint8Array): Promise<void>
  /**
   * Stored bytes of any chosen file, from before the position of the last `seek`: fewer than `length`
   * if some have gone missing. It may be called between any two calls to the sink, and while one is
   * pending. `spare`, if given, has room for them.
   */
  read(index: number, offset: number, length: number, spare?: Uint8Array): Promise<Uint8Array>
  /**
   * Overwrites such bytes, which were found damaged. Called only after the last `endEntry`, and before
   * `finish`. Keeps no reference to `bytes`. Whatever was made of the old ones must not be used.
   */
  mend(index: number, offset: number, bytes: Uint8Array): Promise<void>
}
