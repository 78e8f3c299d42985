import { withTimeout } from '../../shared/async.ts'

const OPEN_MS = 5000
/** What is stored counts wrong codes and downloads, and a power cut must not give any back. */
const DURABLE = { durability: 'strict' } as const

/** One store of rows by their `id`. IndexedDB, unlike the private file system, works on plain HTTP. */
export class Table<Row extends { id: string }> {
  readonly #names: { database: string; store: string }
  readonly #version: number
  #opened: Promise<IDBDatabase> | undefined

  /** The database's version is the format's. */
  constructor(database: string, store: string, version: number) {
    this.#names = { database, store }
    this.#version = version
  }

  /** With storage switched off, there are none. */
  all(): Promise<Row[]> {
    return this.read().catch(() => [])
  }

  /** Rejects if the rows cannot be read, which is not the same as there being none. */
  read(): Promise<Row[]> {
    const reading = this.#store().then((store) => outcome(store.getAll() as IDBRequest<Row[]>))
    return withTimeout(reading, OPEN_MS, () => new Error('IndexedDB does not answer'))
  }

  /** Null deletes the row. */
  async set(id: string, row: Row | null): Promise<void> {
    const store = await this.#store()
    const request: IDBRequest = row ? store.put(row) : store.delete(id)
    store.transaction.commit()
    await outcome(request)
  }

  /** Stores `row` if `allows` says so of the one that is there, with no other tab's write in between. */
  async setIf(row: Row, allows: (stored: Row | undefined) => boolean): Promise<void> {
    const store = await this.#store()
    const stored = await outcome(store.get(row.id) as IDBRequest<Row | undefined>)
    if (allows(stored)) await outcome(store.put(row))
  }

  /** Changes some fields of a row, if it is there, with no other tab's write in between. */
  async change(id: string, fields: Partial<Row>): Promise<void> {
    const store = await this.#store()
    const stored = await outcome(store.get(id) as IDBRequest<Row | undefined>)
    if (stored) await outcome(store.put({ ...stored, ...fields }))
  }

  async #store(): Promise<IDBObjectStore> {
    const { store } = this.#names
    const database = await (this.#opened ??= this.#open())
    return database.transaction(store, 'readwrite', DURABLE).objectStore(store)
  }

  async #open(): Promise<IDBDatabase> {
    const { database, store } = this.#names
    const request = indexedDB.open(database, this.#version)
    request.onupgradeneeded = () => request.result.createObjectStore(store, { keyPath: 'id' })
    const opened = await outcome(request)
    opened.onversionchange = () => opened.close()
    return opened
  }
}

function outcome<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result)
    request.onerror = () => reject(request.error ?? new Error('IndexedDB failed'))
  })
}
