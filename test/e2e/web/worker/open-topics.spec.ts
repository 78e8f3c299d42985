import { expect } from '@playwright/test'
import { randomBytes } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { MIB } from '../../../../shared/limits.ts'
import { hashOf, noiseFile } from '../../../support/files.ts'
import { OTHER_PEERS, peeroxide } from '../../../support/peers.ts'
import { tempFolder } from '../../../support/process.ts'
import { accept, enter, expectSame, share, test } from '../../../support/tabs.ts'

test.describe.configure({ mode: 'parallel' })

const SIZES = [0, 1, 65_536, 50 * MIB]

for (const peer of OTHER_PEERS) {
  test.describe(peer.name, () => {
    test.skip(!peer.available, `${peer.name} is not on PATH`)

    const slow = peer === peeroxide ? ' @slow' : ''

    test(`sends to the page, from files and from stdin${slow} @slow`, async ({ tab, gateway }) => {
      test.slow()
      // Side by side, since peeroxide sends at about 1 MiB/s.
      const steps = ([...SIZES, 'stdin'] as const).map((size) =>
        test.step(`size: ${size}`, async () => {
          const file = noiseFile(size === 'stdin' ? 300_000 : size)
          const sender =
            size === 'stdin'
              ? peer.run(gateway.bootstrap!, ['cp', 'send', '-'], { input: readFileSync(file) })
              : peer.run(gateway.bootstrap!, ['cp', 'send', file])
          const [topic] = await sender.waitFor(/[0-9a-f]{64}/)
          const page = await tab()
          await enter(page, topic)
          const download = await accept(page)
          expect(download.suggestedFilename()).toBe(size === 'stdin' ? 'stdin' : 'noise.bin')
          await expectSame(download, file)
          expect(await sender.exited).toMatchObject({ code: 0 })
        }),
      )
      await Promise.all(steps)
    })

    test(`receives from the page${slow} @slow`, async ({ tab, gateway }) => {
      const page = await tab()
      for (const size of SIZES) {
        await test.step(`size: ${size}`, async () => {
          const file = noiseFile(size)
          const folder = tempFolder()
          await page.reload()
          await page.getByTestId('open-mode').check()
          const { code } = await share(page, file)
          const receiver = peer.run(gateway.bootstrap!, ['cp', 'recv', code, folder, '--yes'])
          expect(await receiver.exited).toMatchObject({ code: 0 })
          expect(await hashOf(join(folder, 'noise.bin'))).toBe(await hashOf(file))
        })
      }
    })

    test('and the page each look up what the other announces @slow', async ({ tab, gateway }) => {
      const [theirs, ours] = [0, 1].map(() => `topic ${randomBytes(4).toString('hex')}`)
      const announcer = peer.run(gateway.bootstrap!, [
        'announce',
        theirs,
        '--data',
        'from a terminal',
      ])
      await announcer.waitFor(/seq=/, 'stderr')
      const page = await tab()
      await page.getByTestId('nav-lookup').click()
      await page.getByTestId('lookup-input').fill(theirs)
      await page.getByTestId('lookup-with-data').check()
      await page.getByTestId('lookup-submit').click()
      await expect(page.getByTestId('lookup-peer')).toContainText('from a terminal')
      await announcer.kill()

      await page.getByTestId('announce-topic').fill(ours)
      await page.getByTestId('announce-data').fill('from a päge')
      await page.getByTestId('announce-submit').click()
      await expect(page.getByTestId('announcement')).toContainText(/seq/)
      const { stdout } = await peer.run(gateway.bootstrap!, [
        'lookup',
        ours,
        '--with-data',
        '--json',
      ]).exited
      expect(
        stdout
          .trim()
          .split('\n')
          .map((line) => JSON.parse(line)),
      ).toMatchObject([
        { type: 'peer', data_status: 'ok', data: 'from a päge', data_encoding: 'utf8' },
        { type: 'summary', peers_found: 1 },
      ])
    })
  })
}
