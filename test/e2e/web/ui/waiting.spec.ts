import { expect, type Page } from '@playwright/test'
import { MIB } from '../../../../shared/limits.ts'
import { noiseFile } from '../../../support/files.ts'
import { startGateway } from '../../../support/gateway.ts'
import { hiddenWithNotifications, freeze, test } from '../../../support/phone.ts'
import { button, inspect } from '../../../support/screens.ts'
import { accept, enter, expectSame, expectState, share } from '../../../support/tabs.ts'

test.describe.configure({ mode: 'parallel' })

test('a link waits for a sender who is in another app, and goes on by itself @slow', async ({
  phone,
  link,
}) => {
  const file = noiseFile(1000)
  const path = await link()
  const sender = await phone(path.url)
  const { hash } = await share(sender, file)
  await expect(sender.getByTestId('come-back')).toContainText('come back to this page')
  const comeBack = await freeze(sender, path)

  const receiver = await phone((await link()).url + hash)
  await expect(receiver.getByTestId('sender-away')).toContainText('goes on by itself')
  await expectState(receiver, 'waiting')
  await expect(receiver.getByTestId('error')).toHaveCount(0)
  await inspect(receiver, 'sender-away')
  await comeBack()
  await expectSame(await accept(receiver), file)
})

test('it waits past every timeout, on another gateway and over a cut of its own @slow', async ({
  phone,
  link,
  gateway,
}) => {
  const other = await startGateway(['--bootstrap', gateway.bootstrap!])
  const file = noiseFile(1000)
  const [up, down] = [await link(), await link(other.port)]
  const sender = await phone(up.url)
  const { hash } = await share(sender, file)
  const comeBack = await freeze(sender, up)
  const receiver = await phone(down.url + hash)
  await expectState(receiver, 'waiting')
  down.cut()
  await receiver.waitForTimeout(25_000)
  await expect(receiver.getByTestId('sender-away')).toBeVisible()
  await comeBack()
  await expectSame(await accept(receiver), file)
  await other.kill()
})

test('words that nobody shares under are called in doubt, and can be corrected @slow', async ({
  phone,
}) => {
  const receiver = await phone()
  await enter(receiver, 'harbor ocean island ship')
  await expect(receiver.getByTestId('error')).toContainText('Nobody is sharing')
  await expectState(receiver, 'waiting')
  await inspect(receiver, 'nobody-by-code')
  await receiver.getByTestId('cancel').tap()
  await expect(receiver.getByTestId('receive-input')).toHaveValue('harbor ocean island ship')
})

test('a share that was stopped, or has gone to someone, is not waited for', async ({ phone }) => {
  const sender = await phone()
  const stopped = await share(sender, noiseFile(10))
  await sender.getByTestId('cancel').tap()
  const late = await phone(stopped.link)
  await expect(late.getByTestId('error')).toContainText('stopped sharing')
  await expectState(late, 'failed')
  await inspect(late, 'share-ended')

  const taken = await share(sender, noiseFile(10))
  await accept(await phone(taken.link))
  await expectState(sender, 'done')
  await late.goto(taken.link)
  await expect(late.getByTestId('error')).toContainText('gone to someone else')
})

test('a sender who is out of sight is called to approve, and told of the end @slow', async ({
  phone,
}) => {
  const sender = await phone(undefined, { before: hiddenWithNotifications })
  const get = (name: string) => sender.evaluate((name) => window[name], name)
  const set = (page: Page, values: object) =>
    page.evaluate((it) => void Object.assign(window, it), values)
  await button(sender, 'Options').tap()
  await sender.getByLabel('Approve each receiver').tap()
  const { link } = await share(sender, noiseFile(MIB))
  expect(await get('asked')).toBe(0)
  await sender.getByTestId('notify').tap()
  await expect(sender.getByTestId('notify')).toHaveCount(0)
  await sender.evaluate(() => navigator.serviceWorker.ready)
  await set(sender, { isHidden: true })

  const receiver = await phone(link)
  await expect.poll(() => get('shown')).toEqual(['Waiting for approval: noise.bin'])
  await set(sender, { likeAndroid: true })
  await button(sender, 'Approve').tap()
  await accept(receiver)
  await expect
    .poll(() => get('shown'))
    .toEqual(['Waiting for approval: noise.bin', 'by the service worker, Delivered: noise.bin'])
})

test('a wake lock that is granted only on a tap is held for as long as the share @slow', async ({
  phone,
}) => {
  const sender = await phone(undefined, {
    before: () => {
      if (!isSecureContext) return
      const page = Object.assign(window as any, { held: 0, tapping: false })
      addEventListener(
        'click',
        () => ((page.tapping = true), setTimeout(() => (page.tapping = false))),
        true,
      )
      navigator.wakeLock.request = async () => {
        if (!page.tapping) throw new DOMException('', 'NotAllowedError')
        page.held++
        return { released: false, release: async () => void page.held-- } as any
      }
    },
  })
  const held = () => sender.evaluate(() => (window as any).held)
  await share(sender, noiseFile(10))
  expect(await held()).toBe(0)
  await button(sender, 'Copy link').tap()
  await expect.poll(held).toBeGreaterThan(0)
  await sender.getByTestId('cancel').tap()
  await expect.poll(held).toBe(0)
})
