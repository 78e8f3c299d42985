/** `devices` and `forget`. Neither needs the network. */
import { FerryError } from '../../../shared/errors.ts'
import { isSameName, tidyName } from '../../../shared/inbox/device.ts'
import { inert } from '../../../shared/names.ts'
import {
  deviceFolder,
  deviceNamed,
  readDevices,
  type StoredDevice,
  tellOfUnreadable,
} from '../disk/state/devices.ts'
import type { Handler } from '../run-command.ts'
import { screen } from '../screen/screen.ts'
import { emit } from '../stdio/events.ts'

interface Flags {
  rename?: string
  unasked?: boolean
  json?: boolean
}

export const devices: Handler<Flags> = ({ args: [name], flags }) => {
  const changes = flags.rename !== undefined || flags.unasked !== undefined
  if (changes && name === undefined) throw new FerryError('usage', 'name the device to change')
  tellOfUnreadable()
  let listed = name === undefined ? readDevices() : [deviceNamed(name)]
  if (changes) listed = [change(listed[0]!, flags)]
  if (listed.length === 0) screen.say('No device is remembered. Start with: hyperferry pair')
  for (const { name, unasked, pairedAt } of listed) {
    if (flags.json) emit('device', { name, unasked, paired_at: pairedAt })
    else process.stdout.write(`${inert(name)}${unasked ? '\t(accepted unasked)' : ''}\n`)
  }
  return Promise.resolve()
}

export const forget: Handler<object> = ({ args }) => {
  const { id, name } = deviceNamed(args[0]!)
  deviceFolder.remove(id)
  screen.say(`forgotten: ${name}`)
  return Promise.resolve()
}

function change(device: StoredDevice, { rename, unasked = device.unasked }: Flags): StoredDevice {
  const name = rename === undefined ? device.name : tidyName(rename)
  if (name === '') throw new FerryError('usage', '--rename needs a name')
  if (readDevices().some((other) => other.id !== device.id && isSameName(other.name, name))) {
    throw new FerryError('usage', `another device is called ${name}`)
  }
  const changed = { ...device, name, unasked }
  deviceFolder.write(changed)
  return changed
}
