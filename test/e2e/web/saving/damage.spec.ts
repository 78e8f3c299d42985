import { expect, type Page } from '@playwright/test'
import { closeSync, openSync, utimesSync, writeSync } from 'node:fs'
import { KIB, MIB } from '../../../../shared/limits.ts'
import { noiseFile } from '../../../support/files.ts'
import { inspect } from '../../../support/screens.ts'
import { accept, expectSame, expectState, share, stagedBytes, test } from '../../../support/tabs.ts'

test.describe.configure({ mode: 'parallel' })

const SIZE = 24 * MIB
const HELD = 20 * MIB

/** Leaves a receiver on the first screen, with most of the file staged. */
async function interrupt({ tab, link }, file: string, query = '') {
  const path = await link()
  const sender: Page = await tab()
  const { hash } = await share(sender, file)
  const address = path.url + query + hash
  const receiver: Page = await tab(address)
  await Promise.all([path.holdAt('down', HELD + MIB), receiver.getByTestId('accept').click()])
  await expect.poll(() => stagedBytes(receiver)).toBeGreaterThan(HELD - 2 * MIB)
  await receiver.goto(`${path.url}icon.svg`)
  path.cut()
  return { path, sender, receiver, address, hash }
}

/** Rejects for as long as the last page's worker holds the file. */
function zeroStaged(page: Page, position: number) {
  return page.evaluate(
    async ([position, length]) => {
      const stages = await (await navigator.storage.getDirectory()).getDirectoryHandle('hyperferry')
      const { value: stage } = await (stages as any).values().next()
      const data = await stage.getFileHandle('data')
      const writing = await data.createWritable({ keepExistingData: true })
      await writing.write({ type: 'write', position, data: new Uint8Array(length) })
      await writing.close()
    },
    [position, 4 * KIB],
  )
}

for (const query of ['', '?save=alongside']) {
  test(`a damaged stage is mended, and little is fetched again ${query} @slow`, async ({
    tab,
    link,
  }) => {
    const file = noiseFile(SIZE)
    const { path, receiver, address } = await interrupt({ tab, link }, file, query)
    await expect(() => zeroStaged(receiver, 5 * MIB + 1)).toPass()
    const before = path.bytes.down
    await receiver.goto(address)
    const downloads = []
    receiver.on('download', (download) => downloads.push(download))
    await accept(receiver)

    await expect.poll(() => downloads.length).toBe(query ? 2 : 1)
    if (query) expect(await downloads[0].failure()).not.toBeNull()
    await expectSame(downloads.at(-1), file)
    expect(path.bytes.down - before).toBeLessThan(0.6 * SIZE)
  })
}

test('a file that was edited between two visits, with its size and time kept, never arrives mixed @slow', async ({
  tab,
  link,
}) => {
  const file = noiseFile(SIZE)
  utimesSync(file, 1e9, 1e9)
  const { sender, receiver, address, hash } = await interrupt({ tab, link }, file)
  await sender.reload()
  // One edit in what is held and one in what is not, both clear of the samples.
  const handle = openSync(file, 'r+')
  for (const at of [MIB, SIZE - MIB]) writeSync(handle, 'an edit', at)
  closeSync(handle)
  utimesSync(file, 1e9, 1e9)
  expect((await share(sender, file)).hash).toBe(hash)
  await expect(sender.getByTestId('earlier')).toContainText('same link and code as before')
  await inspect(sender, 'revived')

  await receiver.goto(address)
  await expect(receiver.getByTestId('held')).toBeVisible()
  await expectSame(await accept(receiver), file)
  await expectState(sender, 'done')
})
