import { concat, randomBytes } from '../../../shared/bytes.ts'
import { keyPair } from '../../../shared/keys.ts'
import type { KeyPair } from '../../../shared/network.ts'
import { errno } from '../../common/disk-errors.ts'
import { SettingError } from '../../common/settings.ts'
import { FolderShelf } from './folder.ts'
import type { Shelf } from './shelf.ts'

/** The record that holds the format's version and the seed of the keeper's key. */
const KEY_RECORD = 'key'
const VERSION = 1
const SEED_BYTES = 32

/** A folder, or `s3://BUCKET/PREFIX`, with the key that all its keepers share. A new one gets a key. */
export async function openShelf(
  address: string,
  env: NodeJS.ProcessEnv,
): Promise<{ shelf: Shelf; keys: KeyPair }> {
  try {
    const shelf = await (/^\w\w+:\/\//.test(address)
      ? openBucket(address, env)
      : FolderShelf.open(address))
    return { shelf, keys: await keysOf(shelf) }
  } catch (error) {
    if (error instanceof SettingError) throw error
    const why = errno(error) ?? String(error)
    throw new SettingError(`Parcels cannot be kept in ${JSON.stringify(address)} (${why}).`)
  }
}

async function openBucket(address: string, env: NodeJS.ProcessEnv): Promise<Shelf> {
  const shelf = new (await import('./s3.ts')).S3Shelf(address, env)
  await shelf.checkConditions()
  return shelf
}

export async function keysOf(shelf: Shelf): Promise<KeyPair> {
  for (;;) {
    const { bytes } = (await shelf.readRecord(KEY_RECORD)) ?? {}
    if (bytes?.[0] === VERSION && bytes.length === 1 + SEED_BYTES) {
      return keyPair(new Uint8Array(bytes.subarray(1)))
    }
    if (bytes) throw new SettingError('This shelf is of a later version, or its key is damaged.')
    await shelf.writeRecord(
      KEY_RECORD,
      concat(Uint8Array.of(VERSION), randomBytes(SEED_BYTES)),
      null,
    )
  }
}
