import { ignore } from '../../shared/async.ts'
import { randomBytes, toHex } from '../../shared/bytes.ts'
import { Table } from './database.ts'
import { takeLock, type Release } from './tab-lock.ts'
import { KEEP_MS } from './lifetime.ts'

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

const table = new Table<Row>('hyperferry', 'invites', 1)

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
  const rows = await table.all()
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
    table.set(id, row).catch(ignore)
  }
}
