/** A network with no way out, which lasts as long as one program. Every port in it is free. */
import { execFileSync, spawnSync } from 'node:child_process'
import { networkInterfaces } from 'node:os'
import { findProgram, run, type Running } from '../../../support/process.ts'
import type { Trial } from '../trial.ts'

const UNSHARE = [
  ...(process.getuid?.() === 0 ? [] : ['--map-root-user']),
  '--net',
  // However the program ends, all that it started ends with it.
  ...['--pid', '--kill-child', '--mount-proc'],
]

/**
 * Both ends of the veth pair are inside. There is no default route, so whatever is meant for the
 * internet fails at once, and nobody's time includes a wait for it.
 */
const LAYOUT = `
  link set lo up
  link add name lan type veth peer name unused
  link set lan addrgenmode none
  link set unused addrgenmode none
  address add 10.231.87.2/24 dev lan
  link set unused up
  link set lan up
  route add 224.0.0.0/4 dev lan
`

export function hasNamespaces(): boolean {
  const ip = findProgram('ip')
  if (!ip) return false
  return spawnSync('unshare', [...UNSHARE, ip, '-batch', '-'], { input: LAYOUT }).status === 0
}

/** Starts a TypeScript program in a new namespace, with none of the user's settings. */
export function startInNamespace(trial: Trial, program: string, args: string[]): Running {
  const node = [process.execPath, '--import', import.meta.resolve('tsx'), program]
  const env = {
    TMPDIR: trial.folder(),
    XDG_CONFIG_HOME: trial.folder(),
    XDG_STATE_HOME: trial.folder(),
    CROC_CONFIG_DIR: trial.folder(),
    // With this set, Node reads every certificate before it starts.
    NODE_EXTRA_CA_CERTS: undefined,
    NODE_OPTIONS: undefined,
    // croc looks up its public relays at every start, and the C library might ask a daemon outside.
    GODEBUG: 'netdns=go',
  }
  const running = run('unshare', [...UNSHARE, ...node, ...args], { env })
  trial.defer(running.kill)
  return running
}

/** For that program to call first. It throws anywhere but in a new namespace. */
export function layOutNetwork(): void {
  if (Object.keys(networkInterfaces()).length > 0) {
    throw new Error('This needs a network of its own. Use `npm run bench -- --only race`.')
  }
  execFileSync(findProgram('ip')!, ['-batch', '-'], { input: LAYOUT })
}
