import { randomBytes } from '../../../shared/bytes.ts'
import { FerryError } from '../../../shared/errors.ts'
import { openCpShare } from '../../../shared/open/send.ts'
import { resolveTopic } from '../../../shared/open/topic.ts'
import { isFolder } from '../disk/saving/destination.ts'
import type { Handler } from '../run-command.ts'
import { runShare } from '../run-share.ts'
import { TransferView } from '../screen/progress.ts'
import { screen } from '../screen/screen.ts'
import { formatCpSize, summarize } from '../screen/units.ts'
import { diskSource, isStdin, isStream, named, pipeSource } from '../sources.ts'
import { isStdinFed } from '../stdio/stdin.ts'

interface SendFlags {
  name?: string
  keepAlive?: boolean
  progress?: boolean
}

export const cpSend: Handler<SendFlags> = async ({ args, flags, signal, join }) => {
  if (args.length === 0 && !(await isStdinFed())) {
    throw new FerryError('usage', "missing required argument 'file'")
  }
  const [file = '-', typed] = args
  if (isStream(file) && flags.keepAlive) {
    const what = isStdin(file) ? 'standard input' : 'a pipe'
    throw new FerryError('usage', `--keep-alive cannot be used with ${what}, which is read once`)
  }
  if (isFolder(file)) {
    throw new FerryError(
      'usage',
      `${file} is a folder and cp carries one file; use "hyperferry send"`,
    )
  }
  const source = isStream(file)
    ? pipeSource(file, signal, flags.name)
    : named(await diskSource([file], signal), flags.name)
  const topic = typed === undefined ? randomBytes(32) : resolveTopic(typed)
  const policy = { downloads: flags.keepAlive ? null : 1 }
  const view = new TransferView({
    side: 'sender',
    always: flags.progress,
    failures: flags.keepAlive,
    size: formatCpSize,
    nameOf: () => source.entries[0]!.path.join('/'),
  })
  const network = await join()
  await runShare({
    network,
    signal,
    open: (onStatus) =>
      openCpShare(network, source, topic, { policy, onStatus, onHash: view.onHash }),
    onAnnounced({ code }) {
      process.stdout.write(`${code}\n`)
      screen.say(`CP SEND ${summarize(source.entries, formatCpSize)}`, `  topic: ${code}`)
    },
    onStatus: ({ transfers }) => view.update(transfers),
    closesOnStop: () => true,
  })
}
