import { renderUnicodeCompact } from 'uqr'
import { FerryError } from '../../../shared/errors.ts'
import { MAX_CODE_ATTEMPTS } from '../../../shared/limits.ts'
import { offerKey } from '../../../shared/private/offer.ts'
import { openShare } from '../../../shared/private/share.ts'
import type { Source } from '../../../shared/transfer/source.ts'
import { joinSources, textSource } from '../../../shared/transfer/sources.ts'
import type { Policy, ShareStatus } from '../../../shared/transfer/status.ts'
import { SavedShare } from '../disk/state/saved-share.ts'
import { Approver } from '../screen/approve-receivers.ts'
import type { NetworkFlags } from '../flags.ts'
import { runShare } from '../run-share.ts'
import { TransferView } from '../screen/progress.ts'
import { type Handler, stoppedBy } from '../run-command.ts'
import { screen } from '../screen/screen.ts'
import { diskSource, named, stdinSource } from '../sources.ts'
import { isAttended } from '../stdio/attended.ts'
import { counted, summarize } from '../screen/units.ts'

interface Flags extends NetworkFlags {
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

export const send: Handler<Flags> = async ({ args, flags, signal, join }) => {
  const policy = policyOf(flags)
  const fromStdin = args.includes('-')
  if (fromStdin && (args.length > 1 || flags.text !== undefined || policy.downloads !== 1)) {
    throw new FerryError('usage', 'standard input is read once: send it alone, and to one receiver')
  }
  const attended = isAttended()
  const approver = policy.approve || attended ? new Approver(fromStdin) : undefined
  const { source, store } = fromStdin
    ? { source: stdinSource(signal, flags.name), store: undefined }
    : await gather(args, flags, signal)
  const several = policy.downloads !== 1 || policy.approve
  const view = new TransferView({
    side: 'sender',
    always: flags.progress,
    numbered: several,
    failures: several || attended,
    retries: attended && !several,
    allHashes: flags.hashes,
    nameOf: (index) => source.entries[index]!.path.join('/'),
  })
  const saved = store?.adopt()
  let wrongCodes = 0

  const network = await join()
  await runShare({
    network,
    signal,
    open: (onStatus) =>
      openShare(network, source, {
        // Anew, since the scan may have taken long, and the expiry counts from here.
        policy: policyOf(flags),
        onStatus,
        onHash: view.onHash,
        attended,
        saved,
        onSave: (record) => store?.save(record),
      }),
    onAnnounced: (status) => showInvite(status, source, flags),
    onStatus(status, share) {
      if (status.failedAttempts > wrongCodes) tellWrongCodes((wrongCodes = status.failedAttempts))
      view.update(status.transfers)
      approver?.update(share)
    },
    // Ctrl+C withdraws the share. A shutdown or a closed terminal leaves it to be taken up again.
    closesOnStop: () => !store || !['SIGTERM', 'SIGHUP'].includes(stoppedBy(signal)!),
  })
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
  { text, name }: Flags,
  signal: AbortSignal,
): Promise<{ source: Source; store: SavedShare }> {
  if (paths.length === 0 && !text) {
    throw new FerryError(
      'usage',
      'nothing to send: name a file or folder, - for standard input, or --text',
    )
  }
  const disk = await diskSource(paths, signal)
  const parts = [...(paths.length > 0 ? [disk] : []), ...(text ? [textSource(text)] : [])]
  const source = named(joinSources(...parts), name)
  // Names, sizes and times alone would give an old invite to different content.
  return { source, store: new SavedShare(offerKey(source.entries), disk.fingerprint(), text ?? '') }
}

function showInvite({ code, fragment, earlier }: ShareStatus, source: Source, flags: Flags): void {
  const link = `${flags.gateway ?? ''}#${fragment}`
  const route = flags.gateway
    ? ['--gateway', flags.gateway]
    : [
        ...(flags.public ? ['--public'] : []),
        ...(flags.bootstrap ?? []).flatMap((node) => ['--bootstrap', node]),
      ]
  screen.say(`SEND ${summarize(source.entries)}`)
  process.stdout.write(`${code}\n${link}\n`)
  if (screen.isTerminal) screen.picture(renderUnicodeCompact(link, { border: 2 }).split('\n'))
  if (earlier) screen.say(`  ${EARLIER[earlier]}`)
  screen.say(`  on the other side, run: ${['hyperferry receive', code, ...route].join(' ')}`)
  screen.say('  waiting for a receiver...')
}

function tellWrongCodes(count: number): void {
  const left = MAX_CODE_ATTEMPTS - count
  screen.say(
    left > 0
      ? `  someone tried a wrong code; the code closes after ${counted(left, 'more wrong attempt')}`
      : `  the code is closed after ${count} wrong attempts; the link still works`,
  )
}
