import { expect, type Page } from '@playwright/test'
import { readFileSync, utimesSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { MIB } from '../../../../shared/limits.ts'
import { noiseFile, readTree, unzipped } from '../../../support/files.ts'
import { button } from '../../../support/screens.ts'
import { tempFolder } from '../../../support/process.ts'
import { accept, expectSame, share, stagedFiles, test } from '../../../support/tabs.ts'

test.describe.configure({ mode: 'parallel' })

/** What a sender and a receiver had stored, in version 1, midway through one transfer. */
const V1 = JSON.parse(
  readFileSync(new URL('../../../vectors/browser-state-1.json', import.meta.url), 'utf8'),
)
const DAY = 24 * 3_600_000

function putInvite(page: Page, expiresAt: number) {
  return page.evaluate(
    async ({ record, ...row }) => {
      const opening = indexedDB.open('hyperferry', 1)
      opening.onupgradeneeded = () => opening.result.createObjectStore('invites', { keyPath: 'id' })
      await new Promise((resolve) => (opening.onsuccess = resolve))
      const writing = opening.result.transaction('invites', 'readwrite')
      writing.objectStore('invites').put({ ...row, record: (Uint8Array as any).fromBase64(record) })
      await new Promise((resolve) => (writing.oncomplete = resolve))
    },
    { ...V1.invite, expiresAt },
  )
}

/** Each file is given as pieces of base64, by offset. */
function putStage(page: Page, key: string, files: Record<string, Record<number, string>>) {
  return page.evaluate(
    // Unlocked, a stage that is half written may be swept as expired.
    ([key, files]) =>
      navigator.locks.request(`hyperferry-stage-${key}`, async () => {
        let folder = await navigator.storage.getDirectory()
        for (const name of ['hyperferry', key])
          folder = await folder.getDirectoryHandle(name, { create: true })
        for (const [name, pieces] of Object.entries(files)) {
          const file = await (await folder.getFileHandle(name, { create: true })).createWritable()
          for (const [at, text] of Object.entries(pieces)) {
            await file.write({
              type: 'write',
              position: +at,
              data: (Uint8Array as any).fromBase64(text),
            })
          }
          await file.close()
        }
      }),
    [key, files] as const,
  )
}

function fixtureFile() {
  const { name, size, fill, mtime } = V1.file
  const file = join(tempFolder(), name)
  writeFileSync(file, Buffer.alloc(size, fill))
  utimesSync(file, new Date(mtime), new Date(mtime))
  return file
}

test('state stored in version 1 keeps its invite, and resumes', async ({ tab, link }) => {
  const file = fixtureFile()
  const sender = await tab()
  await putInvite(sender, Date.now() + DAY)
  expect(await share(sender, file)).toMatchObject({ code: V1.code, hash: V1.hash })

  const path = await link()
  const receiver = await tab(path.url)
  const data = { 0: readFileSync(file).toString('base64', 0, V1.heldBytes) }
  await putStage(receiver, V1.stage.key, { ...V1.stage.files, data })
  await receiver.reload()
  await expect(receiver.getByTestId('leftover')).toContainText(V1.file.name)
  await receiver.goto(path.url + V1.hash)
  await expectSame(await accept(receiver), file)
  expect(path.bytes.down).toBeLessThan(V1.file.size - V1.heldBytes / 2)
  await expect(receiver.getByTestId('leftover')).toHaveCount(0)
})

test('an invite that has expired is not used again @slow', async ({ tab }) => {
  const sender = await tab()
  await putInvite(sender, Date.now() - 1)
  expect((await share(sender, fixtureFile())).hash).not.toBe(V1.hash)
})

test('two tabs that share the same file have an invite each @slow', async ({ tab, gateway }) => {
  const file = noiseFile(10)
  const first = await tab()
  const { hash } = await share(first, file)
  const second = await first.context().newPage()
  await second.goto(gateway.url)
  expect((await share(second, file)).hash).not.toBe(hash)
})

test('leftovers of any version are listed with their size, can be discarded, and expire @slow', async ({
  tab,
}) => {
  const page = await tab()
  const about = (fields: object) => ({ 0: Buffer.from(JSON.stringify(fields)).toString('base64') })
  const data = { [3 * MIB - 1]: 'AA==' }
  await putStage(page, 'future', { 'about.json': about({ version: 99 }), data })
  await putStage(page, 'copied', {
    'about.json': about({ version: 1, name: 'x', copiedBy: 1 }),
    data,
  })
  await page.reload()
  await expect(page.getByTestId('leftover')).toContainText(/3(\.\d+)?\sMi?B/)
  expect(Object.keys(await stagedFiles(page)).sort()).toEqual([
    'hyperferry/future/about.json',
    'hyperferry/future/data',
  ])
  await page.getByTestId('leftover-discard').click()
  await expect(page.getByTestId('leftover')).toHaveCount(0)
  expect(await stagedFiles(page)).toEqual({})
})

test('a flushed spare copy of version 1 can be saved, unless it is cut short @slow', async ({
  tab,
}) => {
  const page = await tab()
  const spare = { version: 1, name: 'x.bin', total: 3, copiedBy: Date.now() + DAY, flushed: 'data' }
  const about = { 0: btoa(JSON.stringify(spare)) }
  const save = page.getByRole('button', { name: 'Save again' })
  await putStage(page, 'spare', { 'about.json': about, data: { 0: btoa('ab') } })
  await page.reload()
  await save.click()
  await expect(page.getByTestId('error')).toContainText('data is missing')
  await putStage(page, 'spare', { data: { 0: btoa('abc') } })
  const [download] = await Promise.all([page.waitForEvent('download'), save.click()])
  expect(readFileSync(await download.path(), 'utf8')).toBe('abc')
})

test('a transfer that is running in one tab is refused in another @slow', async ({ tab, link }) => {
  const file = noiseFile(6 * MIB)
  const path = await link()
  const address = path.url + (await share(await tab(), file)).hash
  const first = await tab(address)
  await first.getByTestId('accept').waitFor()
  const second = await first.context().newPage()
  await second.goto(address)
  await expect(second.getByTestId('error')).toContainText(/another tab/)
  await expectSame(await accept(first), file)
})

test('files that were kept unsaved in version 1 can be saved @slow', async ({ tab }) => {
  const fixture = new URL('../../../vectors/unsaved-stage-1.json', import.meta.url)
  const page = await tab()
  await page.evaluate(
    async ({ about, data }) => {
      const root = await navigator.storage.getDirectory()
      const stages = await root.getDirectoryHandle('hyperferry', { create: true })
      const stage = await stages.getDirectoryHandle('0'.repeat(32), { create: true })
      for (const [name, text] of [
        ['data', data],
        ['about.json', JSON.stringify(about)],
      ]) {
        const file = await (await stage.getFileHandle(name, { create: true })).createWritable()
        await file.write(text)
        await file.close()
      }
    },
    JSON.parse(readFileSync(fixture, 'utf8')),
  )
  await page.reload()
  const [zip] = await Promise.all([page.waitForEvent('download'), button(page, 'Download').click()])
  expect(readTree(unzipped(await zip.path()))).toEqual({ 'a.txt': 'ebb', 'b.txt': 'flow' })
})
