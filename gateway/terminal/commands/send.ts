import { FerryError } from '../../../shared/errors.ts'
import { MAX_CODE_ATTEMPTS } from '../../../shared/limits.ts'
import { offerKey } from '../../../shared/private/offer.ts'
import { openShare } from '../../../shared/private/share.ts'
import type { Source } from '../../../shared/transfer/source.ts'
import { joinSources, textSource } from '../../../shared/transfer/sources.ts'
import type { Policy, ShareStatus } from '../../../shared/transfer/status.ts'
import { SavedShare } from '../disk/state/saved-share.ts'
import { Approver } from '../screen/approve-receivers.ts'
import type { Recipient } from '../inbox/recipient.ts'
import type { LeaveFlags } from '../leave.ts'
import { type LeaveOutFlags, LeftOut } from '../left-out.ts'
import { runShare } from '../run-share.ts'
import { TransferView } from '../screen/progress.ts'
import { type Context, type Handler, isShutdown } from '../run-command.ts'
import { linkTo, routeFlags, showQr } from '../screen/invite.ts'
import { screen } from '../screen/screen.ts'
import { diskSource, isStdin, isStream, named, pipeSource } from '../sources.ts'
import { isAttended } from '../stdio/attended.ts'
import { emit, TransferEvents } from '../stdio/events.ts'
import { isStdinFed } from '../stdio/stdin.ts'
import { counted, summarize } from '../screen/units.ts'

interface Flags extends LeaveFlags, LeaveOutFlags {
  to?: string
  timeout?: number
  text?: string
  name?: string
  keepAlive?: boolean
  downloads?: number
  approve?: boolean
  expire?: number
  progress?: boolean
  hashes?: boolean
}

const EARLIER: Record<NonNullable<ShareStatus['earlier']>, string> = {
  revived:
    'this invite is revived from an earlier run: whoever got it before can use it; Ctrl+C withdraws it',
  replaced:
    'this invite is new: that of an earlier run had stricter rules or was used up, and does not work',
}

const RESUMED = 'this invite is revived from an earlier run: whoever got it before can use it'

export const send: Handler<Flags> = async (context) => {
  const { args, flags, signal } = context
  const policy = policyOf(flags)
  const leaves = flags.leave !== undefined
  if (leaves && policy.approve) {
    throw new FerryError(
      'usage',
      'approval needs the sender to be there, so --approve cannot go with --leave',
    )
  }
  if (!leaves && (flags.keeperKey ?? flags.keeperToken)) {
    throw new FerryError('usage', '--keeper-key and --keeper-token go with --leave')
  }
  const recipient = await recipientOf(context)
  const unnamed = args.length === 0 && flags.text === undefined
  const stream = unnamed && (await isStdinFed()) ? '-' : args.find(isStream)
  const fromStdin = stream !== undefined && isStdin(stream)
  if (
    stream &&
    (args.length > 1 || flags.text !== undefined || (policy.downloads !== 1 && !leaves))
  ) {
    const what = fromStdin ? 'standard input' : `the pipe ${stream}`
    throw new FerryError('usage', `${what} is read once: send it alone, and to one receiver`)
  }
  const attended = !leaves && !recipient && isAttended()
  const approver = policy.approve || attended ? new Approver(fromStdin) : undefined
  const leftOut = new LeftOut(flags)
  const { source, store } = stream
    ? { source: pipeSource(stream, signal, flags.name), store: undefined }
    : await gather(args, flags, leftOut, signal, recipient?.id)
  const events = flags.json ? new TransferEvents() : undefined
  const several = policy.downloads !== 1 || policy.approve
  const view = new TransferView({
    side: 'sender',
    always: flags.progress,
    numbered: several,
    failures: several || attended || leaves,
    retries: attended && !several,
    allHashes: flags.hashes,
    events,
    nameOf: (index) => source.entries[index]!.path.join('/'),
  })
  const saved = store?.adopt()
  let wrongCodes = 0

  const network = await (recipient ?? context).join()
  const leaver = leaves
    ? await (await import('../leave.ts')).Leaver.start(network, source.entries, flags, signal)
    : undefined
  await runShare({
    own: leaver,
    network,
    signal,
    open: (onStatus) =>
      openShare(network, source, {
        // Anew, since the scan may have taken long, and the expiry counts from here.
        policy: policyOf(flags),
        onStatus,
        onHash: view.onHash,
        attended,
        ...leaver?.options,
        courier: recipient?.courier(network),
        saved,
        onSave: (record) => store?.save(record),
      }),
    onAnnounced(status) {
      if (recipient) screen.say(`SEND ${summarize(source.entries)} to ${recipient.name}`)
      else showInvite(status, source, flags, leftOut)
      events?.offer(source.entries)
    },
    onStatus(status, share) {
      if (status.failedAttempts > wrongCodes) tellWrongCodes((wrongCodes = status.failedAttempts))
      const { copy, transfers } = status
      view.update(transfers, copy && leaver?.update(copy))
      // Whoever is receiving goes on from the keeper.
      if (copy && copy.state !== 'leaving') queueMicrotask(() => share.stepAside())
      approver?.update(share)
      recipient?.follow(status)
    },
    // Ctrl+C withdraws the share. A shutdown or a closed terminal leaves it to be taken up again.
    closesOnStop() {
      if (store && leaves)
        screen.say('  run the same command to go on; hyperferry revoke LINK withdraws it')
      return !store || !(leaves || isShutdown(signal))
    },
  })
}

async function recipientOf(context: Context<Flags>): Promise<Recipient | undefined> {
  const { to, timeout, keepAlive, downloads, approve, expire, leave } = context.flags
  if (to === undefined) {
    if (context.args.some((it) => /#to=[a-z2-7]{26}-/.test(it))) {
      throw new FerryError('usage', 'put --to before the link that asks for files')
    }
    if (timeout !== undefined) throw new FerryError('usage', '--timeout goes with --to')
    return undefined
  }
  if (keepAlive ?? downloads ?? approve ?? expire ?? leave) {
    throw new FerryError(
      'usage',
      '--to has one receiver and no link, so it cannot go with --keep-alive, --downloads, --approve, --expire or --leave',
    )
  }
  return new (await import('../inbox/recipient.ts')).Recipient(to, context)
}

function policyOf({ keepAlive, downloads, approve = false, expire }: Flags): Policy {
  return {
    downloads: downloads ?? (keepAlive ? null : 1),
    approve,
    expiresAt: expire === undefined ? null : Math.round(Date.now() + expire * 1000),
  }
}

async function gather(
  paths: string[],
  { text, name, leave }: Flags,
  leftOut: LeftOut,
  signal: AbortSignal,
  recipient: string | undefined,
): Promise<{ source: Source; store: SavedShare }> {
  if (paths.length === 0 && !text) {
    throw new FerryError(
      'usage',
      'nothing to send: name a file or folder, - for standard input, or --text',
    )
  }
  const disk = await diskSource(paths, signal, await leftOut.scanOptions(paths))
  leftOut.tell()
  if (disk.entries.length === 0 && !text) {
    throw new FerryError('nothing-to-send', 'all that was named is left out')
  }
  const parts = [...(paths.length > 0 ? [disk] : []), ...(text ? [textSource(text)] : [])]
  const source = named(joinSources(...parts), name)
  // Names, sizes and times alone would give an old invite to different content.
  const subject = [offerKey(source.entries), disk.fingerprint(), text ?? '']
  const purpose = leave ? 'leave' : recipient
  return { source, store: new SavedShare(...subject, ...(purpose ? [purpose] : [])) }
}

function showInvite(status: ShareStatus, source: Source, flags: Flags, leftOut: LeftOut): void {
  const { code, fragment, earlier, policy } = status
  const link = linkTo(fragment, flags)
  screen.say(`SEND ${summarize(source.entries)}`)
  if (flags.json) {
    const revived = earlier === 'revived'
    emit('invite', { code, link, revived, expires_at: policy.expiresAt, left_out: leftOut.counts })
  } else process.stdout.write(`${code}\n${link}\n`)
  if (!flags.json) showQr(link)
  if (earlier) screen.say(`  ${flags.leave && earlier === 'revived' ? RESUMED : EARLIER[earlier]}`)
  const invite = flags.leave ? `'${link}'` : code
  screen.say(
    `  on the other side, run: ${['hyperferry receive', invite, ...routeFlags(flags)].join(' ')}`,
  )
  screen.say(flags.leave ? '  leaving a copy...' : '  waiting for a receiver...')
}

function tellWrongCodes(count: number): void {
  const left = MAX_CODE_ATTEMPTS - count
  screen.say(
    left > 0
      ? `  someone tried a wrong code; the code closes after ${counted(left, 'more wrong attempt')}`
      : `  the code is closed after ${count} wrong attempts; the link still works`,
  )
}
