import { ignore } from '../../../shared/async.ts'
import { MIB } from '../../../shared/limits.ts'
import type { DirectTransport } from '../../../shared/network.ts'

/** TCP between two terminals. Its code is loaded only for a transfer that is large enough. */
export const tcpTransport: DirectTransport = {
  kind: 'tcp',
  isOn: true,
  minBytes: 8 * MIB,
  eager: true,
  prepare: () => void import('./trial.ts').catch(ignore),
  open: async (trial) => (await import('./trial.ts')).openTcp(trial),
}
