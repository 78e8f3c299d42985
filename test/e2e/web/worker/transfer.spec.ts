import { expect } from '@playwright/test'
import { basename, join } from 'node:path'
import { MIB } from '../../../../shared/limits.ts'
import { hashOf, noiseFile, readTree, unzipped, writeTree } from '../../../support/files.ts'
import { startGateway } from '../../../support/gateway.ts'
import { hyperferry, tempFolder } from '../../../support/process.ts'
import { accept, enter, expectSame, expectState, share, test } from '../../../support/tabs.ts'

test.describe.configure({ mode: 'parallel' })

for (const gateways of ['one gateway', 'two gateways']) {
  for (const by of ['link', 'code']) {
    const slow = by === 'code' && gateways === 'two gateways' ? '' : ' @slow'
    test(`the Node binary arrives by ${by}, over ${gateways}${slow} @slow`, async ({
      tab,
      gateway,
    }) => {
      const other =
        gateways === 'two gateways' ? await startGateway(['--bootstrap', gateway.bootstrap!]) : null
      const sender = await tab()
      const { hash, code } = await share(sender, process.execPath)
      const receiver = await tab((other ?? gateway).url + (by === 'link' ? hash : ''))
      if (by === 'code') await enter(receiver, code.toUpperCase().replaceAll('-', ' '))

      const download = await accept(receiver)
      expect(download.suggestedFilename()).toBe(basename(process.execPath))
      await expectSame(download, process.execPath)
      await expectState(sender, 'done')
      await other?.kill()
    })
  }
}

test('a page sends to a terminal', async ({ tab, gateway }) => {
  const file = noiseFile(5 * MIB)
  const sender = await tab()
  const { code } = await share(sender, file)
  const folder = tempFolder()
  const args = ['receive', code, folder, '--yes', '--bootstrap', gateway.bootstrap!]
  expect(await hyperferry(args).exited).toMatchObject({ code: 0 })
  expect(await hashOf(join(folder, basename(file)))).toBe(await hashOf(file))
  await expectState(sender, 'done')
})

test('a page uses WebCrypto’s cipher both ways, and a terminal agrees @slow', async ({
  tab,
  gateway,
}) => {
  const file = noiseFile(9 * MIB)
  const network = ['--bootstrap', gateway.bootstrap!]
  const page = await tab()
  const { hash } = await share(page, file)
  const [worker] = page.workers()
  const present = await worker.evaluate(`
    self.bytes = { encrypt: 0, decrypt: 0 }
    for (const way in bytes) {
      const usual = crypto.subtle[way].bind(crypto.subtle)
      crypto.subtle[way] = (...args) => usual(...args).then((out) => ((bytes[way] += out.byteLength), out))
    }
    crypto.subtle.generateKey('ChaCha20-Poly1305', false, ['encrypt']).then(() => true, () => false)`)
  test.skip(!present, 'This Chromium has no ChaCha20-Poly1305 in WebCrypto')

  const folder = tempFolder()
  const received = await hyperferry(['receive', hash, folder, '--yes', ...network]).exited
  expect(received).toMatchObject({ code: 0 })
  const sender = hyperferry(['send', join(folder, basename(file)), ...network])
  await enter(page, (await sender.waitFor(/#[\w-]+(?=\n)/))[0])
  await expectSame(await accept(page), file)
  for (const way of ['encrypt', 'decrypt']) {
    expect(await worker.evaluate(`bytes.${way}`)).toBeGreaterThan(8 * MIB)
  }
})

test('a terminal sends a folder to a page', async ({ tab, gateway }) => {
  const tree = { 'a/one.txt': 'one', 'a/b/nothing': '', 'a/empty': null }
  const sender = hyperferry(['send', join(writeTree(tree), 'a'), '--bootstrap', gateway.bootstrap!])
  const [hash] = await sender.waitFor(/#[\w-]+(?=\n)/)
  const download = await accept(await tab(gateway.url + hash))
  expect(download.suggestedFilename()).toBe('a.zip')
  expect(readTree(unzipped(await download.path()))).toEqual(tree)
  expect(await sender.exited).toMatchObject({ code: 0 })
})
