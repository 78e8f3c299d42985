/** Servers and people in the NAT lab. */
import { randomBytes } from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import { type Running, tempFolder } from '../process.ts'
import { type Home, type Machine, SERVER, startLab } from './lab.ts'

export type World = Awaited<ReturnType<typeof startWorld>>

/** Someone at a machine, and the flags that put them on the network. */
export interface Person {
  at: Machine
  flags: string[]
}

/** A private DHT on the lab's internet, whose first node is a blind relay unless `nodeFlags` says no. */
export async function startWorld(nodeFlags: string[] = []) {
  const lab = await startLab()
  const node = lab.internet.cli(['node', '--host', SERVER, '--metrics-port', '0', ...nodeFlags])
  const bootstrap = ['--bootstrap', (await node.waitFor(/^(\S+)\n/))[1]]
  const [, metrics] = await node.waitFor(/Metrics: (\S+)/, 'stderr')

  /** It is no blind relay, so that the node's figures count all that is relayed. */
  async function gateway(at: Machine, flags: string[] = []) {
    const host = at === lab.internet ? SERVER : '127.0.0.1'
    const running = at.cli([
      'serve',
      '--host',
      host,
      '--port',
      '0',
      '--no-blind-relay',
      ...bootstrap,
      ...flags,
    ])
    const [, url] = await running.waitFor(/(http:\/\/\S+)\nNetwork: /)
    return { ...running, url }
  }
  let shared: ReturnType<typeof gateway> | undefined
  const publicGateway = () => (shared ??= gateway(lab.internet, ['--metrics-port', '0']))

  async function figure(from: string, name: string) {
    const { body } = await lab.internet.get(from)
    return Number(new RegExp(`^hyperferry_${name} (\\S+)`, 'm').exec(body)![1])
  }
  async function saveGateway(at: Machine) {
    await succeeds(at.cli(['config', 'gateway', (await publicGateway()).url]))
  }

  return {
    ...lab,
    bootstrap,
    gateway,
    publicGateway,
    saveGateway,
    relayed: (name: string) => figure(metrics, `blind_relay_${name}`),
    gatewayFigure: async (name: string) =>
      figure((await (await publicGateway()).waitFor(/Metrics: (\S+)/))[1], name),
    /** On the DHT itself. Only someone in an office has saved a gateway. */
    async terminal(at: Home): Promise<Person> {
      if (at.kind === 'no-udp') await saveGateway(at)
      return { at, flags: bootstrap }
    },
    /** Through the home's own gateway, as a page is. An office can have none, and uses one outside. */
    async visitor(at: Home): Promise<Person> {
      const { url } = await (at.kind === 'no-udp' ? publicGateway() : gateway(at))
      return { at, flags: ['--gateway', url] }
    },
  }
}

export async function succeeds(running: Running) {
  const result = await running.exited
  if (result.code !== 0) throw new Error(`exit code ${result.code}:\n${result.stderr}`)
  return result
}

/** Shares a new file of random bytes, and resolves once it is announced. */
export async function offer({ at, flags }: Person, size: number, more: string[] = []) {
  const [file, bytes] = [path.join(tempFolder(), 'file'), randomBytes(size)]
  fs.writeFileSync(file, bytes)
  const sender = at.cli(['send', file, ...flags, ...more])
  const [, code, link] = await sender.waitFor(/^(\S+)\n(\S+)\n/)
  return { sender, code, link, bytes }
}

export function fetchShare({ at, flags }: Person, invite: string, more: string[] = []) {
  const folder = tempFolder()
  const receiver = at.cli(['receive', invite, folder, '--yes', ...flags, ...more])
  return {
    receiver,
    saved: () => succeeds(receiver).then(() => fs.readFileSync(path.join(folder, 'file'))),
  }
}

/** One whole transfer by code. Resolves with the receiver's seconds, from its start to its exit. */
export async function transfer(from: Person, to: Person, size = 1000) {
  const { sender, code, bytes } = await offer(from, size)
  const began = performance.now()
  try {
    if (!(await fetchShare(to, code).saved()).equals(bytes)) throw new Error('wrong bytes')
    const seconds = (performance.now() - began) / 1000
    await succeeds(sender)
    return seconds
  } finally {
    await sender.kill()
  }
}
