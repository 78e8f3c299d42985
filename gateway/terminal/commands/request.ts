import path from 'node:path'
import { abortable, deferred, ignore } from '../../../shared/async.ts'
import { utf8 } from '../../../shared/bytes.ts'
import { FerryError } from '../../../shared/errors.ts'
import { ASKING, Deliveries, UNASKED } from '../../../shared/inbox/deliveries.ts'
import * as requests from '../../../shared/inbox/request.ts'
import { GIB, MAX_NOTE } from '../../../shared/limits.ts'
import { attempt } from '../../common/disk-errors.ts'
import { SavedShare } from '../disk/state/saved-share.ts'
import type { NetworkFlags } from '../flags.ts'
import { type Account, Allowance, type Amount, NOTHING } from '../inbox/allowance.ts'
import { DropBox, type DropBoxFlags } from '../inbox/drop-box.ts'
import { type Handler, isShutdown } from '../run-command.ts'
import { linkTo, routeFlags, showQr } from '../screen/invite.ts'
import { screen } from '../screen/screen.ts'
import { canAsk } from '../stdio/can-ask.ts'
import { emit } from '../stdio/events.ts'
import { watchNetwork } from '../watch-network.ts'

const UNASKED_LIMITS = { maxSize: 10 * GIB, maxFiles: 10_000 }
/** A record that is not saved for a week is taken to be left over. */
const RESAVE_MS = 24 * 3600 * 1000

interface Flags extends DropBoxFlags {
  note?: string
  keepAlive?: boolean
}

/** What lets the same command come back under the same link, and within the same limits. */
type Saved = requests.FileRequest & Account

export const request: Handler<Flags> = async ({ args: [folder = '.'], flags, signal, join }) => {
  const { yes = false, keepAlive = false, note = '' } = flags
  if ([...note].length > MAX_NOTE) {
    throw new FerryError('usage', `--note takes up to ${MAX_NOTE} characters`)
  }
  if (!yes && !canAsk()) {
    throw new FerryError('usage', 'there is no terminal to ask on; pass --yes to accept unasked')
  }
  // A link that was handed out under stricter rules is not revived under looser ones.
  const store = new SavedShare('request', path.resolve(folder), `${yes} ${keepAlive}`, note)
  const earlier = parse(store.adopt())
  const own = earlier ?? { ...requests.newRequest(note), spent: NOTHING, unfinished: [] }
  const { maxSize, maxFiles } = { ...(yes && UNASKED_LIMITS), ...flags }
  const allowance = new Allowance(folder, maxSize, maxFiles, own)
  const save = (): void => store.save(utf8(JSON.stringify({ ...own, ...allowance.account })))
  allowance.onChange = save
  const box = new DropBox(folder, allowance, flags, signal)

  const network = await join()
  const served = deferred()
  const over = new AbortController()
  const manner = { ...(yes ? UNASKED : ASKING), ...(!keepAlive && { running: 1 }) }
  const deliveries = new Deliveries(network, manner, async (delivery) => {
    const { error } = await box.take(delivery, { unasked: yes })
    if (error || keepAlive) return
    over.abort()
    served.resolve()
  })
  const inbox = requests.openRequest(network, () => own, deliveries, over.signal)
  const watch = watchNetwork(network)
  await abortable(Promise.race([inbox.ready, watch.failed]), signal)
  watch.started()
  save()
  setInterval(save, RESAVE_MS)
  showRequest(linkTo(requests.fragmentOf(own), flags), earlier !== undefined, flags)

  await abortable(served.promise, signal).catch(ignore)
  over.abort()
  await box.settled()
  if (!isShutdown(signal)) {
    box.discardUnfinished()
    store.save(null)
    await requests.sayClosed(network, own)
  }
  if (!keepAlive) signal.throwIfAborted()
}

function parse(stored: Uint8Array | undefined): Saved | undefined {
  const value = stored && attempt(() => JSON.parse(Buffer.from(stored).toString()) as Saved)
  if (!requests.isFileRequest(value)) return undefined
  const { bytes, files, folders } = Object(value.spent) as Amount
  if (![bytes, files, folders].every(Number.isFinite)) return undefined
  const unfinished = [value.unfinished].flat().filter((id) => /^[0-9a-f]{32}$/.test(id))
  return { ...value, unfinished }
}

function showRequest(link: string, revived: boolean, flags: Flags & NetworkFlags): void {
  screen.say('REQUEST')
  if (flags.json) emit('request', { link, revived })
  else {
    process.stdout.write(`${link}\n`)
    showQr(link)
  }
  if (revived) screen.say('  this link is revived from an earlier run; Ctrl+C closes it for good')
  const command = ['hyperferry send FILE --to', `'${link}'`, ...routeFlags(flags)].join(' ')
  screen.say(
    `  on the other side, ${link.startsWith('#') ? '' : 'open the link, or '}run: ${command}`,
  )
  screen.say(`  waiting for ${flags.keepAlive ? 'senders, until Ctrl+C' : 'a sender'}...`)
}
