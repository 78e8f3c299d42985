import fs from 'node:fs'
import { abortable, ignore, sleep } from '../../../shared/async.ts'
import { FerryError } from '../../../shared/errors.ts'
import { ASKING, Deliveries, UNASKED } from '../../../shared/inbox/deliveries.ts'
import { PairedDevice } from '../../../shared/inbox/paired-device.ts'
import type { Network } from '../../../shared/network.ts'
import { attempt } from '../../common/disk-errors.ts'
import { claimsOn, ownClaim } from '../disk/process-lock.ts'
import {
  deviceFolder,
  readDevices,
  type StoredDevice,
  tellOfUnreadable,
} from '../disk/state/devices.ts'
import { Allowance } from '../inbox/allowance.ts'
import { DropBox, type DropBoxFlags } from '../inbox/drop-box.ts'
import type { Handler } from '../run-command.ts'
import { explain } from '../screen/explain.ts'
import { screen } from '../screen/screen.ts'
import { canAsk } from '../stdio/can-ask.ts'
import { emit } from '../stdio/events.ts'
import { watchNetwork } from '../watch-network.ts'

/** How often it looks for devices that another command has paired or forgotten. */
const REREAD_MS = 500

export const listen: Handler<DropBoxFlags> = async (context) => {
  const { args, flags, signal, rejoin } = context
  const [folder = '.'] = args
  tellOfUnreadable()
  const known = readDevices()
  if (known.length === 0) {
    throw new FerryError('usage', 'no device is remembered yet; start with: hyperferry pair')
  }
  if (!flags.yes && !canAsk() && !known.some(({ unasked }) => unasked)) {
    throw new FerryError('usage', 'there is no terminal to ask on; pass --yes to accept unasked')
  }
  const box = new DropBox(
    folder,
    new Allowance(folder, flags.maxSize, flags.maxFiles),
    flags,
    signal,
  )
  lock()
  const network = await rejoin(known.at(-1)!.network)
  const paired = new Map<string, PairedDevice>()
  const start = (device: StoredDevice): Promise<void> => {
    const running = pairedDevice(network, device, box, flags)
    paired.set(device.id, running)
    return running.listen(signal).ready
  }

  const watch = watchNetwork(network)
  await abortable(Promise.race([Promise.all(known.map(start)), watch.failed]), signal)
  watch.started()
  const names = known.map(({ name }) => name)
  screen.say(`LISTEN for ${names.join(', ')}`, `  saving to ${folder}; waiting for files...`)
  if (flags.json) emit('listening', { devices: names })

  while (!signal.aborted) {
    const now = readDevices()
    for (const [id, running] of paired) {
      if (deviceFolder.has(id)) continue
      running.forget()
      paired.delete(id)
    }
    for (const device of now.filter(({ id }) => !paired.has(id))) {
      start(device).then(
        () => screen.say(`  now also for ${device.name}`),
        ({ info }: FerryError) => screen.say(`  not for ${device.name}: ${explain(info)}`),
      )
    }
    await sleep(REREAD_MS, signal).catch(ignore)
  }
  await box.settled()
}

function pairedDevice(
  network: Network,
  first: StoredDevice,
  box: DropBox,
  { yes = false, json }: DropBoxFlags,
): PairedDevice {
  const stored = (): StoredDevice | undefined => deviceFolder.read(first.id)
  const deliveries = new Deliveries(network, yes ? UNASKED : ASKING, async (delivery) => {
    const device = stored()
    if (device) await box.take(delivery, { device: device.name, unasked: yes || device.unasked })
  })
  return new PairedDevice(network, first, deliveries, {
    onPresence(present) {
      const name = stored()?.name
      if (name === undefined) return
      screen.say(`  ${name} is ${present ? 'here' : 'away'}`)
      if (json) emit('presence', { device: name, present })
    },
    onForgotten() {
      screen.say(`  ${(stored() ?? first).name} has forgotten this device, and so is forgotten too`)
      attempt(() => deviceFolder.remove(first.id))
    },
  })
}

/** A second one would take each device's key from the first, and be left with it in turn. */
function lock(): void {
  const claims = attempt(() => claimsOn(deviceFolder.path, 'listen')) ?? []
  if (claims.some(({ live }) => live)) {
    throw new FerryError('usage', 'hyperferry listen is already running for this user')
  }
  const own = ownClaim(deviceFolder.path, 'listen')
  for (const { file } of claims) attempt(() => fs.rmSync(file))
  attempt(() => fs.writeFileSync(own, ''))
  process.on('exit', () => attempt(() => fs.rmSync(own)))
}
