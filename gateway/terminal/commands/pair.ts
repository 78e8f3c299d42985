/** Two devices meet by an ordinary share of one line of text, and then agree to remember each other. */
import os from 'node:os'
import { abortable, deferred, withTimeout } from '../../../shared/async.ts'
import { utf8 } from '../../../shared/bytes.ts'
import { FerryError } from '../../../shared/errors.ts'
import { Contacts, type Pairing, PAIRING_NAME } from '../../../shared/inbox/contacts.ts'
import { freeName, isSameName, MAX_DEVICES, tidyName } from '../../../shared/inbox/device.ts'
import { parseInvite, type PrivateInvite } from '../../../shared/invite/invite.ts'
import { MAX_CODE_ATTEMPTS, MAX_TEXT_BYTES } from '../../../shared/limits.ts'
import type { KeyPair, Network } from '../../../shared/network.ts'
import { receiveShare } from '../../../shared/private/receive.ts'
import { openShare } from '../../../shared/private/share.ts'
import { MemorySink } from '../../../shared/transfer/memory-sink.ts'
import { bytesSource } from '../../../shared/transfer/sources.ts'
import { withLoginOf } from '../../common/login.ts'
import { deviceFolder, readDevices } from '../disk/state/devices.ts'
import { type NetworkFlags, wayOf } from '../flags.ts'
import { linkGateway } from '../link-host.ts'
import type { Handler } from '../run-command.ts'
import { runShare } from '../run-share.ts'
import { toError } from '../screen/explain.ts'
import { linkTo, routeFlags, showQr } from '../screen/invite.ts'
import { screen } from '../screen/screen.ts'

const TIMEOUT_SECONDS = 600
/** Seen only by a side that does not know the text's name. */
const TEXT = 'This code is for pairing. Use it with: hyperferry pair CODE\n'

interface Flags {
  name?: string
  timeout?: number
}

interface Meeting {
  network: Network
  replyKeys: KeyPair
  signal: AbortSignal
}

export const pair: Handler<Flags> = async ({ args, flags, signal, join }) => {
  const name = tidyName(flags.name ?? os.hostname())
  if (name === '') throw new FerryError('usage', '--name needs a name')
  deviceFolder.prepare()
  if (readDevices().length >= MAX_DEVICES) throw new FerryError('device-limit')
  const given = args.join(' ')
  const invite = args.length > 0 ? parseInvite(given) : undefined
  if (invite?.kind === 'open') throw new FerryError('bad-invite')
  const gateway = invite?.kind === 'link' ? invite.gateway : undefined
  const link = gateway === undefined ? undefined : linkGateway(given, withLoginOf(given, gateway))
  const network = await join(link)

  const failed = deferred<never>()
  const way = wayOf(flags, link?.url)
  let pairing: Pairing = { agreed: false }
  const contacts = new Contacts(
    network,
    undefined,
    {
      devices: readDevices,
      store(device) {
        deviceFolder.write({ ...device, name: freeName(device.name, readDevices()), network: way })
      },
      onPairing(_key, now) {
        pairing = now
        if (!now.agreed && now.problem) failed.reject(toError(now.problem))
      },
    },
    signal,
  )
  const timeoutMs = 1000 * (flags.timeout ?? TIMEOUT_SECONDS)
  const meeting = { network, replyKeys: contacts.keys, signal }
  screen.say(`PAIR as ${name}`)
  const contact = await (invite
    ? enterCode(meeting, invite, flags.timeout && timeoutMs)
    : showCode(meeting, flags, timeoutMs))
  if (contact === undefined) {
    throw new FerryError('usage', 'the other side cannot pair; it needs a page, or hyperferry pair')
  }
  contacts.add(contact)
  screen.say('  waiting for the other side to agree...')
  const agreed = Promise.race([failed.promise, contacts.remember(contact, name)])
  const unagreed = new FerryError('usage', 'the other side did not agree; run pair again')
  await abortable(
    withTimeout(agreed, timeoutMs, () => unagreed),
    signal,
  )
  const device = pairing.device && deviceFolder.read(pairing.device)
  if (!device) throw unagreed
  if (pairing.already) deviceFolder.write({ ...device, network: way })
  tellPaired(device.name, pairing)
}

function tellPaired(other: string, { already, name = '' }: Pairing): void {
  const quoted = (word: string): string => `'${word.replaceAll("'", "'\\''")}'`
  screen.say(`  ${already ? 'already ' : ''}paired with ${other}`)
  if (!already && name !== '' && !isSameName(other, name)) {
    screen.say(`  if this replaces the earlier ${name}, run: hyperferry forget ${quoted(name)}`)
  }
  screen.say(`  send to it: hyperferry send FILE --to ${quoted(other)}`)
  screen.say('  receive from it: hyperferry listen DIR')
}

async function showCode(
  { network, replyKeys, signal }: Meeting,
  flags: NetworkFlags,
  timeoutMs: number,
): Promise<string | undefined> {
  const entry = { kind: 'text' as const, path: [PAIRING_NAME], mtime: 0, executable: false }
  const policy = { expiresAt: Date.now() + timeoutMs }
  let contact: string | undefined
  let wrongCodes = 0
  await runShare({
    ...{ network, signal, closesOnStop: () => true },
    open: (onStatus) =>
      openShare(network, bytesSource(entry, utf8(TEXT)), { policy, replyKeys, onStatus }),
    onAnnounced({ code, fragment }) {
      const link = linkTo(fragment, flags)
      process.stdout.write(`${code}\n${link}\n`)
      showQr(link)
      const command = ['hyperferry pair', code, ...routeFlags(flags)].join(' ')
      screen.say(`  on the other device, enter the code on the page, or run: ${command}`)
    },
    onStatus({ transfers, failedAttempts }) {
      contact ??= transfers.find((it) => it.contact)?.contact
      if (failedAttempts === wrongCodes) return
      wrongCodes = failedAttempts
      const closed =
        wrongCodes >= MAX_CODE_ATTEMPTS ? ', which has closed it; the link still works' : ''
      screen.say(`  someone tried a wrong code${closed}`)
    },
  }).catch((error: FerryError) => {
    if (error.code !== 'share-expired') throw error
    throw new FerryError('usage', 'nobody entered the code in time; run pair again')
  })
  return contact
}

async function enterCode(
  { network, replyKeys, signal }: Meeting,
  invite: PrivateInvite,
  findTimeoutMs: number | undefined,
): Promise<string | undefined> {
  const { error, contact } = await receiveShare(network, invite, {
    ...{ replyKeys, signal, findTimeoutMs },
    decide: ({ entries }) =>
      entries.length === 1 && entries[0]!.kind === 'text'
        ? Promise.resolve({ chosen: [0], sink: new MemorySink(MAX_TEXT_BYTES) })
        : Promise.reject(
            new FerryError('usage', 'that code is for files; to pair from a page, share any text'),
          ),
  })
  if (error) throw toError(error)
  return contact
}
