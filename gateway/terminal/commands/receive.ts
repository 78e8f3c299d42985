import { randomBytes, toHex } from '../../../shared/bytes.ts'
import { FerryError } from '../../../shared/errors.ts'
import { CODE_WORDS, parseInvite, parseRequestLink } from '../../../shared/invite/invite.ts'
import { unwrapLink } from '../../../shared/invite/unwrap.ts'
import { MAX_TEXT_BYTES } from '../../../shared/limits.ts'
import { receiveCp } from '../../../shared/open/receive.ts'
import { passwordOf } from '../../../shared/private/derive.ts'
import { receiveShare } from '../../../shared/private/receive.ts'
import { MemorySink } from '../../../shared/transfer/memory-sink.ts'
import type { Acceptance, Offer, ReceiveOptions } from '../../../shared/transfer/handles.ts'
import { opensslAead } from '../../common/aead.ts'
import { withLoginOf } from '../../common/login.ts'
import { checkWritable } from '../disk/saving/destination.ts'
import { attempt, storing } from '../../common/disk-errors.ts'
import { FinalPaths } from '../disk/saving/final-paths.ts'
import { PartialFolder, partialRecords } from '../disk/saving/partial-folder.ts'
import { SavedShare } from '../disk/state/saved-share.ts'
import { askBounded, type ConsentFlags } from '../screen/consent.ts'
import { linkGateway } from '../link-host.ts'
import { describeRows, rowsOf } from '../screen/listing.ts'
import { chooseByPatterns } from '../screen/choose-files.ts'
import { placeForWhole, tellKept } from '../screen/keep-whole.ts'
import { TransferView } from '../screen/progress.ts'
import { Prompter } from '../screen/prompt.ts'
import { confirmOffer } from '../screen/confirm-offer.ts'
import type { Handler } from '../run-command.ts'
import { toError } from '../screen/explain.ts'
import { screen } from '../screen/screen.ts'
import { isAttended } from '../stdio/attended.ts'
import { TransferEvents } from '../stdio/events.ts'
import { openOutlet, textSink } from '../stdio/stdout.ts'
import { summarize } from '../screen/units.ts'

interface Flags extends ConsentFlags {
  only?: string[]
  progress?: boolean
  hashes?: boolean
  json?: boolean
}

export const receive: Handler<Flags> = async ({ args, flags, signal, join }) => {
  const { typed, destination } = splitArguments(args, process.env.HYPERFERRY_CODE || undefined)
  const outlet = await openOutlet(destination, signal)
  if (outlet?.isStdout && flags.json) {
    throw new FerryError('usage', '--json takes standard output, so the data needs another place')
  }
  let opened: Prompter | undefined
  const prompter = (): Prompter => (opened ??= Prompter.open()!)
  const given = typed ?? (await askInvite(prompter(), flags, signal))
  if (parseRequestLink(given)) {
    throw new FerryError('usage', 'this link asks for files; run: hyperferry send FILE --to LINK')
  }
  const invite = parseInvite(given)
  // Connecting uses an open sender up, so this cannot wait for the offer.
  if (invite.kind === 'open' && !outlet) checkWritable(destination)
  const gateway = invite.kind === 'code' ? undefined : invite.gateway
  const network = await join(
    gateway === undefined ? undefined : linkGateway(given, withLoginOf(given, gateway)),
  )

  // The sender holds this receiver's place, which a run into another folder must be able to take up.
  const store =
    invite.kind === 'open' || outlet
      ? undefined
      : new SavedShare('receive', toHex(passwordOf(invite)))
  const identity = store && (store.adopt() ?? randomBytes(16))

  let partial: PartialFolder | undefined
  let nameOf: (index: number) => string
  let keptIn: string | undefined
  /** What a `done` event says of where a file went. */
  let placeOf: (index: number) => object = () => ({})
  const events = flags.json ? new TransferEvents((index) => placeOf(index)) : undefined
  function partialFor(id: string): PartialFolder {
    const wanted = new PartialFolder(destination, id)
    if (partial?.path === wanted.path) return partial
    // The sender has changed the offer.
    partial?.release(true)
    return (partial = wanted)
  }

  async function decide(offer: Offer, ended: AbortSignal): Promise<Acceptance | null> {
    const { entries, held } = offer
    screen.say(`  Incoming: ${summarize(entries)}`)
    events?.offer(entries)
    nameOf = (index) => entries[index]!.path.join('/')
    const chosen = flags.only
      ? chooseByPatterns(entries, flags.only)
      : (held?.chosen ?? [...entries.keys()])
    if (entries.length === 1 && entries[0]!.kind === 'text') {
      if (outlet || !events) return { chosen, sink: textSink(ended, outlet?.sink) }
      const sink = new MemorySink(MAX_TEXT_BYTES)
      placeOf = () => ({ text: Buffer.concat(sink.chunks(0)).toString() })
      return { chosen, sink }
    }
    if (outlet) return { chosen: [onlyFile(offer, chosen)], sink: outlet.sink(ended) }
    checkWritable(destination)
    if (identity) store.save(identity)
    const layout = new FinalPaths(destination, entries, partialFor(offer.id))
    nameOf = (index) => layout.targetOf(index)
    placeOf = (index) => ({ saved_as: layout.targetOf(index) })
    return confirmOffer({
      ...{ offer, chosen, destination, layout, flags, prompter, signal: ended },
      async placeForWhole(whole) {
        const person = !flags.yes && prompter().isTerminal ? prompter() : null
        const place = await placeForWhole(layout, whole, person, signal)
        keptIn = place?.destination
        return place
      },
    })
  }

  const view = new TransferView({
    side: 'receiver',
    always: flags.progress,
    hidden: outlet?.isTerminal,
    events,
    allHashes: flags.hashes,
    nameOf: (index) => nameOf(index),
  })
  const timeoutMs = flags.timeout === undefined ? undefined : flags.timeout * 1000
  const options: ReceiveOptions = {
    signal,
    identity,
    aead: opensslAead,
    decide,
    recall: (id) =>
      storing(() => (!outlet && partialFor(id).exists() ? partialFor(id).journal().load() : null)),
    partials: () => Promise.resolve(outlet ? [] : partialRecords(destination)),
    onStatus: (status) => view.update([status]),
    onHash: view.onHash,
    patient: timeoutMs === undefined && isAttended({ piped: true }),
    findTimeoutMs: timeoutMs,
    stallTimeoutMs: timeoutMs,
  }
  screen.say(
    invite.kind === 'open'
      ? 'RECEIVE on an open topic: anyone who knows it can offer a file'
      : 'RECEIVE',
  )
  if (invite.kind === 'link' && unwrapLink(given).exposed) {
    screen.say('  note: this link was rewritten on its way, so a server may have seen its secret')
  }
  screen.say('  looking up sender...')
  const { error, kept } = await (invite.kind === 'open'
    ? receiveCp(network, invite.topic, options)
    : receiveShare(network, invite, options))

  partial?.release(true)
  if (!error || error.code === 'declined') store?.save(null)
  if (kept && !outlet) tellKept(kept, keptIn)
  if (error) {
    if (error.code !== 'busy' && partial?.exists()) {
      screen.say(`  what has arrived is kept in ${partial.path}; run the same command to go on`)
    }
    throw toError(error)
  }
}

/** The invite may be four bare words, or missing, so the arguments cannot be told apart by place. */
export function splitArguments(
  args: string[],
  environmentCode: string | undefined,
): { typed: string | undefined; destination: string } {
  const [first] = args
  const fromEnvironment =
    args.length === 1 && environmentCode && !attempt(() => parseInvite(first!))
  let taken = args.length >= CODE_WORDS ? CODE_WORDS : 1
  if (first === undefined || first === '-' || fromEnvironment) taken = 0
  const [destination = '.', ...extra] = args.slice(taken)
  if (extra.length > 0) throw new FerryError('bad-invite')
  return { typed: taken > 0 ? args.slice(0, taken).join(' ') : environmentCode, destination }
}

async function askInvite(
  prompter: Prompter,
  { timeout }: Flags,
  signal: AbortSignal,
): Promise<string> {
  const question = {
    text: 'Code or link: ',
    otherwise: 'give the code as an argument or in HYPERFERRY_CODE',
  }
  for (;;) {
    const answer = await askBounded(prompter, question, timeout, signal)
    try {
      parseInvite(answer)
      return answer
    } catch (error) {
      if (!prompter.isTerminal || answer === '') throw error
      screen.say((error as FerryError).message)
    }
  }
}

function onlyFile({ entries }: Offer, chosen: number[]): number {
  const [file, ...others] = chosen.filter((index) => entries[index]!.kind !== 'folder')
  if (file !== undefined && others.length === 0) return file
  screen.say(...describeRows(entries, rowsOf(entries, chosen)))
  throw new FerryError(
    'usage',
    'standard output takes one file; pick it with --only, or give a folder',
  )
}
