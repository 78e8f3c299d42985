import { expect } from '@playwright/test'
import { gatewayNetwork } from '../../../../gateway/dht/gateway-network.ts'
import { ignore } from '../../../../shared/async.ts'
import { keyPair } from '../../../../shared/keys.ts'
import { admit } from '../../../../shared/private/auth.ts'
import { Channel } from '../../../../shared/private/channel.ts'
import { topicOf } from '../../../../shared/private/derive.ts'
import { noiseFile } from '../../../support/files.ts'
import { inspect } from '../../../support/screens.ts'
import { accept, enter, expectState, share, test } from '../../../support/tabs.ts'

test.describe.configure({ mode: 'parallel' })

/** Poses as the sender of `code`, and hangs up on each proof once `onProof` has seen it. */
async function pose(gateway: string, code: string, onProof: () => void) {
  const network = gatewayNetwork(gateway)
  const keys = keyPair()
  const words = [...code.split('-').slice(0, 2), 'zoo', 'zoo']
  const credentials = { secret: new Uint8Array(16), words, offerId: new Uint8Array(16) }
  await network.listen(keys, (connection) => {
    const isClosed = () => (onProof(), connection.destroy(), true)
    admit(new Channel(connection), credentials, { isClosed, fail: ignore }).catch(ignore)
  })
  await network.announce(topicOf({ kind: 'code', words }), keys)
  return network
}

for (const [drops, code] of [
  ['socket', 'harbor-ocean-island-ship'],
  ['connection', 'ocean-harbor-island-ship'],
]) {
  test(`one who drops the ${drops} after each proof gets three for each entry of the code @slow`, async ({
    tab,
    link,
    gateway,
  }) => {
    const path = await link()
    let proofs = 0
    const poser = await pose(gateway.url, code, () => {
      proofs++
      if (drops === 'socket') path.cut()
    })
    const page = await tab(path.url)
    await enter(page, code)
    if (drops === 'connection') {
      for (let seen = 1; seen <= 2; seen++) {
        await expect.poll(() => proofs).toBe(seen)
        await expectState(page, 'failed')
        await page.reload()
      }
      await expect.poll(() => proofs).toBe(3)
    }
    // A failure may be taken for an outage, which the socket's next return retries.
    await expect(async () => {
      const errors = await page.getByTestId('error').allTextContents()
      if (!errors.join().includes('tried three times')) path.cut()
      await expect(page.getByTestId('error')).toContainText('tried three times', { timeout: 5000 })
    }).toPass({ timeout: 60_000 })
    await expect(page.getByTestId('receive-input')).toHaveValue(code)
    await expect(page.getByRole('button', { name: 'Try again' })).toHaveCount(0)
    if (drops === 'connection') await inspect(page, 'code-spent')
    // A cut may take a proof with it, which the page must count all the same.
    const arrived = proofs
    expect(drops === 'socket' ? [1, 2, 3] : [3]).toContain(arrived)

    await page.getByTestId('receive-submit').click()
    await expect.poll(() => proofs).toBeGreaterThan(arrived)
    await poser.close()
  })
}

test('a receive that was remembered without a memo still opens @slow', async ({ tab }) => {
  const { code } = await share(await tab(), noiseFile(1))
  const page = await tab()
  await page.evaluate((input) => {
    sessionStorage.setItem('hyperferry/1/receives/', JSON.stringify([{ input, open: false }]))
  }, code)
  await page.reload()
  await accept(page)
})
