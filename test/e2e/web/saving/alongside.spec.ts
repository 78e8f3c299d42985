import { expect, type Page } from '@playwright/test'
import { truncateSync } from 'node:fs'
import { join } from 'node:path'
import { MIB } from '../../../../shared/limits.ts'
import { hashOf, noiseFile, unzipped } from '../../../support/files.ts'
import { tempFolder } from '../../../support/process.ts'
import {
  accept,
  expectSame,
  expectState,
  setQuota,
  share,
  stagedBytes,
  stagedFiles,
  test,
} from '../../../support/tabs.ts'

test.describe.configure({ mode: 'parallel' })

/** Accepts, and holds the transfer at 4 MiB, by when the download must have begun. */
async function begin({ tab, link }, files: string | string[], query = '?save=alongside') {
  const path = await link()
  const receiver: Page = await tab(path.url + query + (await share(await tab(), files)).hash)
  const [download] = await Promise.all([
    receiver.waitForEvent('download'),
    path.holdAt('down', 4 * MIB),
    receiver.getByTestId('accept').click(),
  ])
  await expect.poll(() => stagedBytes(receiver)).toBeGreaterThan(2 * MIB)
  return { path, receiver, download }
}

test('a file over 256 MiB is downloaded while it is staged, and its stage is kept as a spare @slow', async ({
  tab,
  link,
}) => {
  const file = noiseFile(5 * MIB)
  truncateSync(file, 257 * MIB)
  const { path, receiver, download } = await begin({ tab, link }, file, '')
  path.release()
  await expectState(receiver, 'done')
  await expect(receiver.getByTestId('leftover')).toContainText('spare copy')
  await expect(receiver.getByRole('button', { name: 'Save again' })).toBeVisible()
  await expectSame(download, file)
})

test.describe('a download that follows its stage', () => {
  test('goes on over a cut socket and a full quota, as a ZIP @slow', async ({ tab, link }) => {
    const folder = tempFolder()
    const files = ['a', 'b', 'c'].map((name) => noiseFile(5 * MIB + 1, join(folder, name)))
    const { path, receiver, download } = await begin({ tab, link }, files)
    await setQuota(receiver, 9 * MIB)
    path.cut()
    await expectState(receiver, 'done')
    const out = unzipped(await download.path())
    for (const name of ['a', 'b', 'c']) {
      expect(await hashOf(join(out, name))).toBe(await hashOf(join(folder, name)))
    }
    expect(await stagedFiles(receiver)).toEqual({})
  })

  test('fails with a reload, and the next one has all that was staged @slow', async ({
    tab,
    link,
  }) => {
    const file = noiseFile(8 * MIB)
    const { path, receiver, download } = await begin({ tab, link }, file)
    await receiver.reload()
    expect(await download.failure()).not.toBeNull()
    const before = path.bytes.down
    path.cut()
    const next = await accept(receiver)
    expect(next.url()).toContain('/download/')
    await expectSame(next, file)
    expect(path.bytes.down - before).toBeLessThan(7 * MIB)
  })

  test('may be stopped in the browser, and the file is then saved at the end @slow', async ({
    tab,
    link,
  }) => {
    const file = noiseFile(8 * MIB)
    const { path, receiver, download } = await begin({ tab, link }, file)
    await download.cancel()
    const next = receiver.waitForEvent('download')
    path.release()
    await expectState(receiver, 'done')
    await expectSame(await next, file)
  })

  test('does not complete if its transfer is cancelled @slow', async ({ tab, link }) => {
    const { receiver, download } = await begin({ tab, link }, noiseFile(8 * MIB))
    await receiver.getByTestId('cancel').click()
    expect(await download.failure()).not.toBeNull()
  })
})
