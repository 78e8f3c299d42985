import { expect } from '@playwright/test'
import { AWKWARD_NAMES } from '../../../support/files.ts'
import { test } from '../../../support/phone.ts'
import { fakeFile } from '../../../support/screens.ts'
import { accept, share } from '../../../support/tabs.ts'

test.describe.configure({ mode: 'parallel' })

for (const way of ['memory', 'stream']) {
  test(`the name that is shown is the one that is saved, by ${way} @slow`, async ({
    phone,
    gateway,
  }) => {
    const [sender, receiver] = [await phone(), await phone()]
    for (const name of AWKWARD_NAMES) {
      const { hash } = await share(sender, fakeFile(name) as any)
      await receiver.goto('about:blank')
      await receiver.goto(`${gateway.url}?save=${way}${hash}`)
      const saved = (await accept(receiver)).suggestedFilename()
      const shown = await receiver.getByTestId('outcome').locator('bdi').textContent()
      expect.soft(shown, name).toBe(saved)
      await expect(sender.getByTestId('share-link')).toHaveCount(0)
    }
  })
}
