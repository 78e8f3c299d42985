// `npm run bench:nat`: connecting, recovering and transferring in the NAT lab. See docs/networks.md.
import { Command, Option } from 'commander'
import { setTimeout as sleep } from 'node:timers/promises'
import { MIB } from '../../shared/limits.ts'
import { hasSlowLine, type Home, KINDS, type Line } from '../support/nat/lab.ts'
import { fetchShare, offer, startWorld, transfer, type World } from '../support/nat/world.ts'

const TARGET_S = 10
const ROLES = { terminal: 'Terminals', visitor: 'Gateways' } as const
const PARTS = { pairs, recovery, lines }

const { only, tries, size } = new Command('bench:nat')
  .addOption(new Option('--only <part...>').choices(Object.keys(PARTS)).default(Object.keys(PARTS)))
  .option('--tries <count>', 'for each pair', Number, 20)
  .option('--size <MiB>', 'of the file on a poor line', Number, 32)
  .parse()
  .opts()

const row = (...cells: unknown[]) => console.log(`| ${cells.join(' | ')} |`)
const head = (...cells: string[]) => (console.log(), row(...cells), row(...cells.map(() => '---')))
const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1]
const shown = (seconds: number) => (seconds < Infinity ? `${seconds.toFixed(1)} s` : 'failed')
const failed = (error: Error) => (console.error(error.message), (process.exitCode = 1), Infinity)

async function inWorld<T>(work: (world: World) => Promise<T>): Promise<T> {
  const world = await startWorld()
  return work(world).finally(world.close)
}

async function pairs() {
  head('Through', 'Sender', 'Receiver', 'Connected', `Within ${TARGET_S} s`, 'Median', 'Slowest')
  for (const [role, label] of Object.entries(ROLES)) {
    for (const kinds of KINDS.flatMap((from) => KINDS.map((to) => [from, to]))) {
      const times = await inWorld(async (world) => {
        const [from, to] = [await world.home(kinds[0]), await world.home(kinds[1])]
        const people = [await world[role](from), await world[role](to)] as const
        const times: number[] = []
        while (times.length < tries) times.push(await transfer(...people).catch(failed))
        return times
      })
      const count = (limit: number) => times.filter((time) => time < limit).length
      if (count(TARGET_S) < 0.95 * tries) process.exitCode = 1
      const counts = [Infinity, TARGET_S].map((limit) => `${count(limit)} of ${tries}`)
      row(label, ...kinds, ...counts, shown(median(times)), shown(Math.max(...times)))
    }
  }
}

async function recovery() {
  const readdress = (home: Home) => home.readdress()
  const changes = [
    ['A terminal’s router gets a new address', 'terminal', 'stable', readdress],
    ['A terminal’s carrier gives it a new address', 'terminal', 'random', readdress],
    ['A gateway’s router gets a new address', 'visitor', 'stable', readdress],
    ['A router between a sender and its gateway gets one', 'visitor', 'no-udp', readdress],
    [
      'A terminal wakes from 20 s of sleep at a new address',
      'terminal',
      'stable',
      async (home: Home, sender) => {
        sender.child.kill('SIGSTOP')
        home.readdress()
        await sleep(20_000)
        sender.child.kill('SIGCONT')
      },
    ],
    [
      'UDP comes back after 20 s',
      'terminal',
      'stable',
      async (home: Home) => {
        home.blockUdp(true)
        await sleep(20_000)
        home.blockUdp(false)
      },
    ],
  ] as const
  head('Change at the sender', 'Median', 'Slowest')
  for (const [label, role, kind, change] of changes) {
    // They wait more than they work, so they run side by side, each at another point of its timers.
    const times = await Promise.all(
      [0, 1, 2, 3, 4].map((turn) =>
        inWorld(async (world) => {
          await sleep(2000 * turn)
          const home = await world.home(kind)
          const { sender, code } = await offer(await world[role](home), 1000)
          const to = await world.terminal(await world.home('stable'))
          await sleep(5000 + 900 * turn)
          await change(home, sender)
          const began = performance.now()
          await fetchShare(to, code, ['--timeout', '60']).saved()
          return (performance.now() - began) / 1000
        }).catch(failed),
      ),
    )
    if (Math.max(...times) > TARGET_S) process.exitCode = 1
    row(label, shown(median(times)), shown(Math.max(...times)))
  }
}

async function lines() {
  const lines: Record<string, Line> = {
    Clean: {},
    'MTU of 1,280': { mtu: 1280 },
    '100 ms': { delayMs: 100 },
    '100 ms, 2% loss each way': { delayMs: 100, lossPercent: 2 },
  }
  const paths = [
    ['Punched', 'stable'],
    ['Blind relay', 'random'],
    ['Saved gateway', 'no-udp'],
  ] as const
  head('Sender’s line', ...paths.map(([label]) => label))
  for (const [label, line] of Object.entries(lines)) {
    const rates: string[] = []
    for (const [, kind] of paths) {
      const seconds = await inWorld(async (world) => {
        const from = await world.terminal(await world.home(kind, line))
        return transfer(from, await world.terminal(await world.home(kind)), size * MIB)
      }).catch(failed)
      rates.push(seconds < Infinity ? `${(size / seconds).toFixed(1)} MiB/s` : 'failed')
    }
    row(label, ...rates)
  }
}

if (!hasSlowLine)
  throw new Error('This needs root on Linux, with iproute2, nftables, conntrack and vdeplug.')
for (const part of only) await PARTS[part]()
