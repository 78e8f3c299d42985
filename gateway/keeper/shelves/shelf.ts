/** Where parcels lie. It is all that keepers have in common, so every race is settled here. */

export interface Versioned {
  bytes: Uint8Array
  /** Changes whenever the bytes do. */
  version: string
}

/**
 * Small records that are replaced in one step, and for each id a set of parts that are written once.
 * Whatever a call has stored when it resolves survives a kill or a power cut, and a call that is cut
 * short stores all or nothing. A shelf that is full rejects with `keeper-full`.
 */
export interface Shelf {
  readRecord(id: string): Promise<Versioned | null>
  /**
   * Stores a record if its version is still `expected`, or with null if there is none. Resolves with
   * the new version, or with null if not. After a lost answer, null may also mean that it was stored.
   */
  writeRecord(id: string, bytes: Uint8Array, expected: string | null): Promise<string | null>
  deleteRecord(id: string): Promise<void>
  /** Each record's version, by its id. */
  listRecords(): Promise<Map<string, string>>

  writePart(id: string, name: string, bytes: Uint8Array): Promise<void>
  /** Null if the part is missing, or too short. `into` has room, and may be used for the bytes. */
  readPart(id: string, name: string, offset: number, into: Uint8Array): Promise<Uint8Array | null>
  /** Each part's size, by its name. Remains of writes that were cut short may be among them. */
  listParts(id: string): Promise<Map<string, number>>
  deleteParts(id: string, names: string[]): Promise<void>

  /** Infinite where there is no telling. */
  freeBytes(): Promise<number>
}
