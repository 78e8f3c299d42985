import { ignore, withTimeout } from '../../shared/async.ts'
import { randomBytes, toHex } from '../../shared/bytes.ts'
import { takeLock, type Release } from './tab-lock.ts'
import { KEEP_MS } from './lifetime.ts'

/** The database's version is the format's. IndexedDB, unlike the private file system, works on plain HTTP. */
const VERSION = 1
const STORE = 'invites'
const OPEN_MS = 5000
/** A record counts wrong codes and downloads, and a power cut must not give any back. */
const DURABLE = { durability: 'strict' } as const

interface Row {
  id: string
  offerKey: string
  record: Uint8Array
  expiresAt: number
}

/** Where one share keeps what lets it come back under the same invite. */
export interface InviteSlot {
  saved?: Uint8Array
  /** Under the key of the files that the share has now. Null deletes the record. */
  save(offerKey: string, record: Uint8Array | null): void
  release: Release
}

let database: Promise<IDBDatabase> | undefined

/** A stored record for these files that no other share is using, or else an empty slot. */
export async function claimInvite(offerKey: string): Promise<InviteSlot> {
  const rows = (await liveRows()).filter((row) => row.offerKey === offerKey)
  for (const { id, record } of rows.sort((a, b) => b.expiresAt - a.expiresAt)) {
    const release = await takeLock(lockOf(id))
    if (release) return { saved: record, save: saver(id), release }
  }
  const id = toHex(randomBytes(16))
  const claimed = takeLock(lockOf(id))
  return { save: saver(id), release: () => void claimed.then((release) => release?.()) }
}

/** Deletes the records that have expired. With storage switched off, there are none. */
export async function liveRows(): Promise<Row[]> {
  const reading = inStore((store) => store.getAll() as IDBRequest<Row[]>)
  const rows = await withTimeout(reading, OPEN_MS, () => new Error()).catch(() => [])
  const now = Date.now()
  for (const { id, offerKey, expiresAt } of rows) if (expiresAt <= now) saver(id)(offerKey, null)
  return rows.filter(({ expiresAt }) => expiresAt > now)
}

function lockOf(id: string): string {
  return `hyperferry-invite-${id}`
}

function saver(id: string): InviteSlot['save'] {
  return (offerKey, record) => {
    const row = record && ({ id, offerKey, record, expiresAt: Date.now() + KEEP_MS } satisfies Row)
    const saving = row ? inStore((store) => store.put(row)) : inStore((store) => store.delete(id))
    saving.catch(ignore)
  }
}

async function inStore<T>(act: (store: IDBObjectStore) => IDBRequest<T>): Promise<T> {
  const transaction = (await (database ??= open())).transaction(STORE, 'readwrite', DURABLE)
  const request = act(transaction.objectStore(STORE))
  transaction.commit()
  return outcome(request)
}

async function open(): Promise<IDBDatabase> {
  const request = indexedDB.open('hyperferry', VERSION)
  request.onupgradeneeded = () => request.result.createObjectStore(STORE, { keyPath: 'id' })
  const opened = await outcome(request)
  opened.onversionchange = () => opened.close()
  return opened
}

function outcome<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result)
    request.onerror = () => reject(request.error ?? new Error('IndexedDB failed'))
  })
}
