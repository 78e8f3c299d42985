import { toHex } from '../../../shared/bytes.ts'
import { FerryError } from '../../../shared/errors.ts'
import { parseInvite } from '../../../shared/invite/invite.ts'
import { hasEnded, type LeftState } from '../../../shared/parcel/left.ts'
import { attempt } from '../../common/disk-errors.ts'
import { askKeepers } from '../ask-keepers.ts'
import { readParcels, writeParcel } from '../disk/state/left-parcels.ts'
import type { Handler } from '../run-command.ts'
import { screen } from '../screen/screen.ts'
import { counted } from '../screen/units.ts'

const ALREADY: Partial<Record<LeftState, string>> = {
  'share-taken': 'it had been collected already',
  'share-expired': 'it had expired already',
  'share-removed': 'the operator had removed it already',
  lost: 'the keeper no longer has it',
}

export const revoke: Handler<object> = async ({ args, flags, signal }) => {
  const invite = parseInvite(args[0]!)
  if (invite.kind !== 'link')
    throw new FerryError('usage', 'give the link; hyperferry parcels lists them')
  const found = readParcels().find(({ secret }) => secret === toHex(invite.secret))
  if (!found) {
    throw new FerryError(
      'usage',
      'no copy was left under this link by this user here; only the terminal or browser that left it can revoke it',
    )
  }
  const due = hasEnded(found) ? found : { ...found, state: 'revoking' as const }
  attempt(() => writeParcel(due))
  const { parcel, error } = (await askKeepers([due], flags, signal))[0]!
  if (error) {
    screen.say('  not revoked yet: run this again, or hyperferry parcels')
    throw error
  }
  const served = `it was downloaded ${counted(parcel.served, 'time')}`
  const already = ALREADY[parcel.state]
  screen.say(
    already
      ? `nothing to revoke: ${already}; ${served}`
      : `revoked: the link no longer works; ${served}`,
  )
}
