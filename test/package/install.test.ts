import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { expectPage, freshCheckout, NEWCOMER, succeed } from '../support/checkout.ts'
import { whenServing } from '../support/gateway.ts'
import { handOver, owned } from '../support/handover.ts'
import { PINNED } from '../support/pinned.ts'
import { ROOT, run, tempFolder } from '../support/process.ts'

/** Every installed copy of a pinned package is of the pinned version. */
function expectPinned(cwd) {
  const { dependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'))
  const files = readdirSync(cwd, { recursive: true, encoding: 'utf8' })
  for (const name of PINNED) {
    const versions = files
      .filter((file) => file.endsWith(`node_modules/${name}/package.json`))
      .map((file) => JSON.parse(readFileSync(join(cwd, file), 'utf8')).version)
    expect(versions, name).toEqual([dependencies[name]])
  }
}

async function expectWorking(bin) {
  const command = (args, options) => run(bin, args, { cwd: tempFolder(), ...options })
  const { url } = await owned(whenServing(command(['serve', '--port', '0'])))
  await expectPage(url)
  await handOver({ url, command, env: NEWCOMER })
}

test('installed globally from the tarball, it serves the page and carries a transfer', async () => {
  const cwd = tempFolder()
  await succeed('npm', ['pack', '--pack-destination', cwd], { cwd: ROOT })
  await succeed('npm', ['install', '--global', '--prefix', cwd, `./${readdirSync(cwd)[0]}`], {
    cwd,
  })
  expectPinned(cwd)
  await expectWorking(join(cwd, 'bin/hyperferry'))
})

test('installed from a git URL, it serves the page and carries a transfer', async () => {
  const cwd = tempFolder()
  writeFileSync(join(cwd, 'package.json'), '{}')
  await succeed('npm', ['install', `git+file://${freshCheckout()}`], { cwd })
  expectPinned(cwd)
  await expectWorking(join(cwd, 'node_modules/.bin/hyperferry'))
})

test('the lock file ties nobody to a registry', () => {
  expect(readFileSync(join(ROOT, 'package-lock.json'), 'utf8')).not.toContain('"resolved"')
})
