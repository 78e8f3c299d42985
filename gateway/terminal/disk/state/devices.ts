/** The devices that this user remembers. */
import { FerryError } from '../../../../shared/errors.ts'
import { type Device, isDevice, isSameName } from '../../../../shared/inbox/device.ts'
import type { Way } from '../../flags.ts'
import { screen } from '../../screen/screen.ts'
import { RecordFolder } from './record-folder.ts'
import { devicesIn } from './state-folder.ts'

export interface StoredDevice extends Device {
  /** The network on which the two were paired. */
  network?: Way
}

export const deviceFolder = new RecordFolder<StoredDevice>(devicesIn, isStoredDevice)

function isStoredDevice(value: unknown): boolean {
  if (!isDevice(value)) return false
  const { gateway = '', bootstrap = [] } = Object((value as StoredDevice).network) as Way
  return (
    typeof gateway === 'string' &&
    Array.isArray(bootstrap) &&
    bootstrap.every((node) => typeof node === 'string')
  )
}

export function tellOfUnreadable(): void {
  for (const file of deviceFolder.unreadable()) {
    screen.say(`warning: ${file} is skipped: it is damaged, renamed, or from a later version`)
  }
}

/** Oldest first. */
export function readDevices(): StoredDevice[] {
  return deviceFolder.all().sort((a, b) => a.pairedAt - b.pairedAt)
}

/** Throws `usage`, with the names that there are, if none has this one. */
export function deviceNamed(name: string): StoredDevice {
  const all = readDevices()
  const found = all.find((device) => isSameName(device.name, name))
  if (found) return found
  const hint =
    all.length === 0
      ? 'remember one with: hyperferry pair'
      : `there are: ${all.map((device) => device.name).join(', ')}`
  throw new FerryError('usage', `no remembered device has that name; ${hint}`)
}
