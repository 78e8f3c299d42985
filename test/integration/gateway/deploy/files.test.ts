import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { resolveSettings } from '../../../../gateway/server/settings/resolve.ts'
import { variableOf } from '../../../../gateway/common/settings.ts'
import { SETTINGS } from '../../../../gateway/server/settings/table.ts'
import { findProgram, hyperferry, ROOT, run, tempFolder } from '../../../support/process.ts'

const COMPOSE = findProgram('docker-compose')
const SYSTEMD = findProgram('systemd-analyze')
const UNIT = join(ROOT, 'gateway/deploy/hyperferry.service')

/** The settings that a deployment's variables yield, all of which must be real ones. */
function settingsIn(text) {
  const pairs = [...text.matchAll(/(HYPERFERRY_\w+)(?:=|: )["']?([^\s"']*)/g)].map((match) =>
    match.slice(1),
  )
  expect(SETTINGS.map(variableOf)).toEqual(expect.arrayContaining(pairs.map(([name]) => name)))
  return resolveSettings({}, Object.fromEntries(pairs))
}

test.skipIf(!COMPOSE)(
  'the compose file is valid, and gives public gateways for DOMAIN',
  async () => {
    const dotEnv = join(tempFolder(), '.env')
    writeFileSync(dotEnv, 'DOMAIN=files.example.org\nCOMPOSE_PROFILES=replicas\nGATEWAYS=a:1 b:2\n')
    const args = ['--env-file', dotEnv, 'config']
    const { code, stdout, stderr } = await run(COMPOSE, args, { cwd: ROOT }).exited
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' })
    expect(stdout).toContain('GATEWAYS: a:1 b:2\n')
    expect(stdout).toContain('enable_ipv6: true\n')

    const gateways = stdout.split(/^ {2}(?=\S)/m).filter((service) => service.startsWith('gateway'))
    expect(gateways).toHaveLength(3)
    for (const service of gateways) {
      const { network, publicUrl, udpPort, token } = settingsIn(service)
      expect([network.kind, publicUrl, token]).toEqual([
        'public',
        'https://files.example.org/',
        undefined,
      ])
      expect(service).toMatch(new RegExp(`published: "?${udpPort}\\b`))
      expect(service).toContain(`target: ${udpPort}\n`)
    }
  },
)

test.skipIf(!SYSTEMD)('the systemd unit is valid', async () => {
  const { code, stdout, stderr } = await run(SYSTEMD, ['verify', UNIT]).exited
  expect(code).toBe(0)
  expect(stdout + stderr).not.toContain('hyperferry.service')
  expect(settingsIn(readFileSync(UNIT, 'utf8')).network.kind).toBe('public')
})

test.skipIf(!SYSTEMD)(
  'the drop box’s unit is valid, and its command is one that exists',
  async () => {
    const unit = join(ROOT, 'gateway/deploy/hyperferry-listen.service')
    const { code, stdout, stderr } = await run(SYSTEMD, ['verify', unit]).exited
    expect(code).toBe(0)
    expect(stdout + stderr).not.toContain('hyperferry-listen.service')

    const home = tempFolder()
    const [, line] = /^ExecStart=\S+ hyperferry (.*)/m.exec(readFileSync(unit, 'utf8'))
    const args = [...line.replace('%h', home).split(' '), '--bootstrap', '127.0.0.1:1']
    const unpaired = await hyperferry(args, { env: { XDG_STATE_HOME: home } }).exited
    expect(unpaired.stderr).toContain('start with: hyperferry pair')
  },
)
