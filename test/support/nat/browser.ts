/** Chromium and a STUN server in the NAT lab, where WebRTC can reach nothing outside. */
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { findChromium, LAB_CHROMIUM_ARGS } from '../browser.ts'
import { findProgram, tempFolder } from '../process.ts'
import { type Lab, type Machine, SERVER } from './lab.ts'

export const hasStun = findProgram('turnserver') !== undefined

/** Launch options, for Playwright or Puppeteer, that start Chromium on this machine of the lab. */
export function chromiumAt({ pid, sh }: Machine) {
  // Chromium drops its requests when an address changes, as a new interface's does for a second or two.
  sh(`for try in $(seq 200); do
    ip address show eth0 | grep -v tentative | grep -q fe80 && break; sleep 0.05
  done`)
  const executablePath = join(tempFolder(), 'chromium')
  const script = `#!/bin/sh\nexec nsenter --target ${pid} --net '${findChromium()}' "$@"\n`
  writeFileSync(executablePath, script, { mode: 0o755 })
  return { executablePath, args: [...LAB_CHROMIUM_ARGS, '--no-proxy-server', '--no-sandbox'] }
}

/** coturn, with the flags that docker-compose.yml gives it. Resolves with its address. */
export async function startStun({ internet }: Pick<Lab, 'internet'>) {
  const flags = '-n --stun-only --no-tcp --no-tls --no-dtls --no-cli --log-file=stdout'.split(' ')
  internet.start('turnserver', [...flags, `--pidfile=${join(tempFolder(), 'pid')}`])
  internet.sh(
    `for try in $(seq 600); do ss -Hlun | grep -q ${SERVER}:3478 && exit; sleep 0.05; done; false`,
  )
  return `stun:${SERVER}:3478`
}
