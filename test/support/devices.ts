import { randomBytes, toHex } from '../../shared/bytes.ts'
import type { Device } from '../../shared/inbox/device.ts'
import { newId } from '../../shared/inbox/records.ts'
import { keyPair } from '../../shared/keys.ts'

/** What each of two paired devices has stored of the other. */
export function pairOf(): Device[] {
  const seeds = [randomBytes(32), randomBytes(32)]
  return seeds.map((seed, side) => ({
    ...{ version: 1, id: newId(), name: `device ${1 - side}`, unasked: false, pairedAt: 0 },
    ...{ seed: toHex(seed), peer: toHex(keyPair(seeds[1 - side]).publicKey) },
  }))
}
