/** Turns flags and variables into checked settings. */
import type { Option } from 'commander'
import type { BlindRelayLimits } from '../../dht/blind-relay/settings.ts'
import type { NetworkChoice } from '../../dht/join.ts'
import type { RelayLimits } from '../relay/options.ts'
import { BLIND_RELAY_LIMITS, GENERAL, LIMITS, TABLES } from './table.ts'
import { KEEPER, type KeeperSettings } from '../../common/keeper-settings.ts'
import {
  type Flags,
  optionsOf,
  readTable,
  SettingError,
  type Values,
} from '../../common/settings.ts'

export interface Settings extends Values<typeof GENERAL> {
  /** Empty at the root, and otherwise with a slash before it and none after. */
  pathPrefix: string
  network: NetworkChoice
  limits: RelayLimits
  blindRelay: boolean
  blindRelayLimits: BlindRelayLimits
  keeper: KeeperSettings
}

export function settingOptions(): Option[] {
  return optionsOf(TABLES)
}

export function resolveSettings(flags: Flags, env: NodeJS.ProcessEnv): Settings {
  const general = readTable(GENERAL, flags, env)
  const { bootstrap, publicUrl, tlsCert, tlsKey, token, metricsToken } = general
  if (!tlsCert !== !tlsKey)
    throw new SettingError('--tls-cert and --tls-key must be given together.')
  if (token && token === metricsToken) {
    throw new SettingError('--metrics-token must differ from --token, which every visitor holds.')
  }
  let network: NetworkChoice = { kind: 'local' }
  if (general.public) network = { kind: 'public', bootstrap }
  else if (bootstrap.length > 0) network = { kind: 'private', bootstrap }
  const { keeperShelf, keeperKey, localKeeper } = general
  if (keeperShelf && keeperKey)
    throw new SettingError('Give --keeper or --keeper-key, and not both.')
  const keeper = readTable(KEEPER, flags, env)
  return {
    ...general,
    keeperShelf: keeperShelf ?? (network.kind === 'local' && !keeperKey ? localKeeper : undefined),
    // A keeper can be reached through any gateway, so a closed one's must be closed too.
    keeper: { ...keeper, token: keeper.token ?? token },
    pathPrefix: general.pathPrefix ?? (publicUrl ? new URL(publicUrl).pathname.slice(0, -1) : ''),
    network,
    limits: readTable(LIMITS, flags, env),
    blindRelay: general.blindRelay ?? !general.public,
    blindRelayLimits: readTable(BLIND_RELAY_LIMITS, flags, env),
  }
}
