import { inert } from '../../../shared/names.ts'
import type { LeftState } from '../../../shared/parcel/left.ts'
import { type Asked, askKeepers } from '../ask-keepers.ts'
import { readParcels, type StoredParcel } from '../disk/state/left-parcels.ts'
import type { Handler } from '../run-command.ts'
import { explain } from '../screen/explain.ts'
import { screen } from '../screen/screen.ts'
import { counted, formatMoment, formatSize } from '../screen/units.ts'
import { emit } from '../stdio/events.ts'

const WORDS: Record<LeftState, string> = {
  unfinished: 'unfinished',
  kept: 'waiting',
  revoking: 'revoking',
  lost: 'lost',
  'share-taken': 'collected',
  'share-expired': 'expired',
  'share-revoked': 'revoked',
  'share-removed': 'removed',
}

export const parcels: Handler<{ json?: boolean }> = async ({ flags, signal }) => {
  const results = await askKeepers(readParcels(), flags, signal)
  if (results.length === 0)
    screen.say('No copies have been left. Leave one with: hyperferry send --leave 1d')
  for (const result of results) {
    if (flags.json) emitParcel(result)
    else
      process.stdout.write(
        describe(result)
          .map((line) => `${inert(line)}\n`)
          .join(''),
      )
  }
  const error = results.find((it) => it.error)?.error
  if (error) screen.say(`note: some are as last known: ${explain(error.info)}`)
}

function describe({ parcel, error }: Asked): string[] {
  const { name, kind, files, bytes, state, served, downloads, expiresAt, page, fragment } = parcel
  const what = {
    file: name,
    text: 'text',
    folder: `${name}/, ${counted(files, 'file')}`,
    several: `${name} and more, ${counted(files, 'file')}`,
  }[kind]
  const facts = [
    WORDS[state] + (error ? ' (as last known)' : ''),
    `${served} of ${downloads ?? 'any number of'} download${downloads === 1 ? '' : 's'}`,
    ...(state === 'kept' ? [`until ${formatMoment(expiresAt!)}`] : []),
    ...(state === 'unfinished' ? ['run the same send again to go on'] : []),
  ]
  return [`${what} (${formatSize(bytes)}): ${facts.join(', ')}`, `  ${page}#${fragment}`]
}

function emitParcel({ parcel, error }: Asked): void {
  const { name, files, bytes, served, downloads }: StoredParcel = parcel
  emit('parcel', {
    link: `${parcel.page}#${parcel.fragment}`,
    ...{ name, files, bytes, state: WORDS[parcel.state], served, downloads },
    left_at: parcel.leftAt,
    expires_at: parcel.expiresAt,
    current: !error,
  })
}
