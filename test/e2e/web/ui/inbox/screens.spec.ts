import { expect } from '@playwright/test'
import { catalogueOf } from '../../../../support/catalogue.ts'
import { expectPresent, pass, requestLink, test } from '../../../../support/inboxes.ts'
import { expectFits, fakeFile, inspect, PHONE, photograph } from '../../../../support/screens.ts'

test.describe.configure({ mode: 'parallel' })

for (const locale of ['en', 'de', 'es', 'zh']) {
  test(`requests, replies and devices fit a phone and pass axe (${locale}) @slow`, async ({
    tab,
  }) => {
    test.slow()
    const t = await catalogueOf(locale)
    const options = { locale, viewport: PHONE }
    const asker = await tab(undefined, options)
    await expect(asker.getByTestId('request-files')).toHaveText(t.askForFiles)
    await expectFits(asker, 'first')
    await photograph(asker, `${locale}-first`)
    const { link } = await requestLink(asker)
    await asker.getByTestId('request-note').fill(t.noteHint)
    await asker.getByTestId('close-request').click()
    await inspect(asker, `${locale}-request`)

    const sender = await tab(link, options)
    await expect(sender.getByTestId('asker-note')).toHaveText(t.noteHint)
    await inspect(sender, `${locale}-asked`)
    await pass(sender, 'file-input', asker, 'photos.txt')
    await asker.getByTestId('close-request-confirm').click()
    await sender.getByTestId('remember-device').click()
    await pass(asker, 'send-back', sender, 'thanks.txt')
    await expect(asker.getByTestId('pairing')).toHaveText(t.wantsToRemember)
    await asker.getByTestId('reply-open').click()
    await inspect(asker, `${locale}-conversation`)

    await asker.getByTestId('remember-device').click()
    await expectPresent(asker)
    await asker.reload()
    await expectPresent(asker)
    await photograph(asker, `${locale}-device`)
    await sender.close()
    await asker.getByTestId('device-options').click()
    await asker.getByTestId('device-input').setInputFiles(fakeFile('later.txt'))
    await asker.getByTestId('file-input').setInputFiles(fakeFile('other.txt'))
    await expect(asker.getByTestId('awaiting')).toHaveText(t.deviceAway)
    await expect(asker.getByTestId('send-to-device')).toBeVisible()
    await inspect(asker, `${locale}-device-away`)
  })
}
