/**
 * A private internet with no way out, made of network namespaces, and homes behind routers on it.
 * It needs root on Linux, with iproute2, nftables and conntrack; a slow line needs vdeplug as well.
 */
import { execFileSync, spawnSync } from 'node:child_process'
import { COMMAND, findProgram, run, type Running, type RunOptions, tempFolder } from '../process.ts'

/** A router keeps a socket's port, a carrier picks a new one for each destination, an office passes only TCP. */
export const KINDS = ['stable', 'random', 'no-udp'] as const
export type Kind = (typeof KINDS)[number]

export const SERVER = '10.99.0.1'

export const hasLab =
  ['unshare', 'nsenter', 'ip', 'nft', 'conntrack'].every((name) => findProgram(name)) &&
  spawnSync('unshare', ['--net', 'true']).status === 0
export const hasSlowLine = hasLab && findProgram('vde_plug') !== undefined

export interface Line {
  /** Each way. */
  lossPercent?: number
  /** There and back. */
  delayMs?: number
  /** Larger packets are dropped, and nobody is told. */
  mtu?: number
}

const PATH = `${process.env.PATH}:/usr/sbin:/sbin`

export type Lab = Awaited<ReturnType<typeof startLab>>
export type Machine = Lab['internet']
export type Home = Awaited<ReturnType<Lab['home']>>

export async function startLab() {
  const processes = new Set<Running>()
  const own = (running: Running) => {
    processes.add(running)
    void running.exited.then(() => processes.delete(running))
    return running
  }

  async function machine() {
    // The namespace lasts for as long as this process, which ends with its input.
    const holder = own(run('unshare', ['--net', 'sh', '-c', 'echo up; exec cat']))
    await holder.waitFor(/up/)
    const enter = ['--target', String(holder.pid), '--net']
    const settings = { XDG_STATE_HOME: tempFolder(), XDG_CONFIG_HOME: tempFolder(), PATH }
    const start = (program: string, args: string[], options: RunOptions = {}) =>
      own(
        run('nsenter', [...enter, program, ...args], {
          ...options,
          env: { ...settings, ...options.env },
        }),
      )
    const sh = (script: string) =>
      execFileSync('nsenter', [...enter, 'sh', '-ec', script], {
        env: { PATH },
        encoding: 'utf8',
        stdio: 'pipe',
      })
    sh('ip link set lo up')
    return {
      pid: holder.pid,
      sh,
      start,
      cli: (args: string[], options?: RunOptions) =>
        start(process.execPath, [COMMAND, ...args], options),
      async get(url: string) {
        const script = `const r = await fetch(process.argv[1]); console.log(r.status, await r.text())`
        const { stdout } = await start(process.execPath, ['--input-type=module', '-e', script, url])
          .exited
        return { status: Number(stdout.slice(0, 3)), body: stdout.slice(4) }
      },
    }
  }

  const internet = await machine()
  internet.sh(`
    ip link add net type bridge
    ip address add ${SERVER}/24 dev net
    ip link set net up`)
  let homes = 0

  async function plugIn(router: Machine, name: string, delayMs: number) {
    if (delayMs === 0) {
      return internet.sh(`ip link add ${name} type veth peer name wan netns ${router.pid}`)
    }
    // The kernel may have no netem, so this process holds the frames back, between two tap devices.
    const ends = [name, 'wan'].map((tap) => internet.start('vde_plug', [`tap://${tap}`]).child)
    ends.forEach(({ stdout }, i) => {
      stdout.removeAllListeners('data')
      stdout.on('data', (frames) => setTimeout(() => ends[1 - i].stdin.write(frames), delayMs / 2))
    })
    internet.sh(`
      for try in $(seq 100); do ip link show wan && ip link show ${name} && break; sleep 0.05; done
      ip link set wan netns ${router.pid}`)
  }

  async function home(kind: Kind, { lossPercent = 0, delayMs = 0, mtu }: Line = {}) {
    const number = ++homes
    const [router, inside] = [await machine(), await machine()]
    const lan = `192.168.${number}`
    let address = `10.99.0.${10 + number}`
    await plugIn(router, `to-${number}`, delayMs)
    internet.sh(`ip link set to-${number} master net up`)
    // Left to itself, a virtual link passes many packets as one, which no filter could tell apart.
    const onePacket = lossPercent || mtu ? 'gso_max_segs 1' : ''
    if (onePacket) internet.sh(`ip link set net ${onePacket}`)
    const faults = [
      lossPercent && `numgen random mod 1000 < ${10 * lossPercent} drop`,
      mtu && `meta l4proto udp meta length > ${mtu} drop`,
      mtu && `tcp flags syn tcp option maxseg size set ${mtu - 40}`,
    ].filter(Boolean)
    // What arrives unasked is dropped before it can take a port in the table of connections.
    router.sh(`
      ip link add lan type veth peer name eth0 netns ${inside.pid}
      ip address add ${address}/24 dev wan
      ip address add ${lan}.1/24 dev lan
      ip link set wan up
      ip link set lan up
      echo 1 > /proc/sys/net/ipv4/ip_forward
      nft -f - <<RULES
        table ip home {
          chain forwarded { type nat hook prerouting priority dstnat; }
          chain leave {
            type nat hook postrouting priority srcnat
            oifname wan masquerade ${kind === 'random' ? 'fully-random' : ''}
          }
          chain arrive { type filter hook input priority 0; iifname wan ct state new drop; }
          chain line { type filter hook forward priority 0; ${faults.map((it) => `${it};`).join(' ')} }
          chain udp-block { type filter hook forward priority 1; }
        }
RULES`)
    inside.sh(`
      ip address add ${lan}.2/24 dev eth0
      ip link set eth0 up ${onePacket}
      ip route add default via ${lan}.1`)

    const blockUdp = (blocked: boolean) =>
      router.sh(
        blocked
          ? 'nft add rule ip home udp-block meta l4proto udp drop'
          : 'nft flush chain ip home udp-block',
      )
    blockUdp(kind === 'no-udp')
    return {
      ...inside,
      kind,
      blockUdp,
      /** Narrows the line to the internet, each way. With no rate, it is as wide as before. */
      narrow(bytesPerSecond?: number) {
        const queue = bytesPerSecond
          ? `tbf rate ${bytesPerSecond}bps burst 32k latency 50ms`
          : 'pfifo'
        router.sh(['wan', 'lan'].map((it) => `tc qdisc replace dev ${it} root ${queue}`).join('\n'))
      },
      /** Bytes that the home has sent to the internet. */
      sent: () => Number(JSON.parse(router.sh('ip -j -s link show wan'))[0].stats64.tx.bytes),
      forward: (port: number) =>
        router.sh(`nft add rule ip home forwarded iifname wan udp dport ${port} dnat to ${lan}.2`),
      /** As when a provider hands the router a new address. Nothing changes inside the home. */
      readdress() {
        const next = `10.99.0.${Number(address.split('.')[3]) + 40}`
        router.sh(`
          ip address delete ${address}/24 dev wan
          ip address add ${next}/24 dev wan
          conntrack --flush`)
        address = next
      },
    }
  }

  return {
    internet,
    home,
    close: () => Promise.all([...processes].map((running) => running.kill())),
  }
}
