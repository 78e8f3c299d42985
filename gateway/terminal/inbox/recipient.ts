/** Whom `send --to` names: a remembered device, or the asker behind a request link. */
import { ignore } from '../../../shared/async.ts'
import { toHex } from '../../../shared/bytes.ts'
import type { Address } from '../../../shared/inbox/call.ts'
import { courierTo } from '../../../shared/inbox/courier.ts'
import { addressOfDevice, isSameName } from '../../../shared/inbox/device.ts'
import { addressOfLink, readNote } from '../../../shared/inbox/request.ts'
import { parseRequestLink } from '../../../shared/invite/invite.ts'
import { FerryError } from '../../../shared/errors.ts'
import { MAX_DEVICE_NAME } from '../../../shared/limits.ts'
import type { Network } from '../../../shared/network.ts'
import type { Courier } from '../../../shared/private/share-handle.ts'
import type { ShareStatus } from '../../../shared/transfer/status.ts'
import { withLoginOf } from '../../common/login.ts'
import { deviceNamed, readDevices } from '../disk/state/devices.ts'
import { linkGateway } from '../link-host.ts'
import type { Context } from '../run-command.ts'
import { explain } from '../screen/explain.ts'
import { screen } from '../screen/screen.ts'
import { emit } from '../stdio/events.ts'

interface Flags {
  json?: boolean
  timeout?: number
}

export class Recipient {
  readonly address: Address
  readonly name: string
  readonly join: () => Promise<Network>
  readonly #context: Context<Flags>
  #told: string | undefined

  constructor(typed: string, context: Context<Flags>) {
    const { join, rejoin } = (this.#context = context)
    // No link is as short as a name, so no device can name itself after one.
    const isName =
      [...typed].length <= MAX_DEVICE_NAME &&
      readDevices().some(({ name }) => isSameName(name, typed))
    const link = isName ? null : parseRequestLink(typed)
    if (link) {
      const { gateway } = link
      this.address = addressOfLink(link)
      this.name = 'whoever asked'
      this.join = () => join(gateway ? linkGateway(typed, withLoginOf(typed, gateway)) : undefined)
    } else if (!isName && /https?:|#/i.test(typed)) {
      throw new FerryError('usage', '--to takes a device, or a link that asks for files')
    } else {
      const device = deviceNamed(typed)
      this.address = addressOfDevice(device)
      this.name = device.name
      this.join = () => rejoin(device.network)
    }
  }

  /** Tells shares of the same files to different inboxes apart. */
  get id(): string {
    return toHex(this.address.inbox)
  }

  /** It also shows a request's note, when that comes. */
  courier(network: Network): Courier {
    const { address } = this
    if (address.secret) {
      readNote(network, address, ignore, this.#context.signal).then((note) => {
        if (note.trim() === '') return
        screen.say(`  their note: ${note.replace(/\s+/g, ' ').trim()}`)
        if (this.#context.flags.json) emit('note', { text: note })
      }, ignore)
    }
    const { timeout } = this.#context.flags
    return courierTo(network, address, timeout && timeout * 1000)
  }

  /** Says why the files are not on their way yet. */
  follow({ awaiting }: ShareStatus): void {
    if (awaiting && awaiting.code !== this.#told) {
      screen.say(`  ${explain(awaiting)}`)
      if (awaiting.code === 'inbox-away' && !this.address.secret) {
        screen.say(`  on ${this.name}, open the page, or run: hyperferry listen`)
      }
      if (this.#context.flags.json)
        emit('waiting', { code: awaiting.code, message: explain(awaiting) })
    }
    this.#told = awaiting?.code
  }
}
