// For the page's tests of request links, sending back and remembered devices.
import { expect, type Locator, type Page } from '@playwright/test'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { startGateway, type TestGateway } from './gateway.ts'
import { test as base } from './phone.ts'
import { hyperferry, type Running, tempFolder } from './process.ts'
import { fakeFile } from './screens.ts'
import { inviteOf } from './tabs.ts'

interface Fixtures {
  /** Another gateway on the same network. */
  second: TestGateway
  /** Runs the command as one user, whose state lasts for the test. */
  terminal(...args: string[]): Running
}

export const test = base.extend<Fixtures>({
  async second({ gateway }, use) {
    const second = await startGateway(['--bootstrap', gateway.bootstrap!])
    await use(second)
    await second.kill()
  },
  async terminal({ gateway }, use) {
    const state = tempFolder()
    const env = { XDG_STATE_HOME: state, XDG_CONFIG_HOME: join(state, 'config') }
    const started: Running[] = []
    await use((...args) => {
      started.push(hyperferry(['--no-public', '--bootstrap', gateway.bootstrap!, ...args], { env }))
      return started.at(-1)!
    })
    await Promise.all(started.map((it) => it.kill()))
  },
})

export function cardOf(page: Page, title: string): Locator {
  return page
    .getByRole('article')
    .filter({ has: page.getByRole('heading', { name: title, exact: true }) })
}

export function expectCard(page: Page, title: string, state: string) {
  return expect(cardOf(page, title).getByTestId('transfer')).toHaveAttribute('data-state', state)
}

/** Does what starts a download, and gives its text. */
export async function downloaded(page: Page, start: () => Promise<unknown>): Promise<string> {
  const [download] = await Promise.all([page.waitForEvent('download'), start()])
  return readFileSync(await download.path(), 'utf8')
}

/** Accepts the offer of a `fakeFile`, and checks what is saved. */
export async function take(page: Page, name: string, content = name) {
  const button = cardOf(page, name).getByTestId('accept').first()
  await expect(button).toBeVisible()
  expect(await downloaded(page, () => button.click())).toBe(content)
}

/** Chooses a `fakeFile` on one page, and has the other take it. */
export async function pass(from: Page, input: string, to: Page, name: string) {
  await from.getByTestId(input).setInputFiles(fakeFile(name))
  await take(to, name)
  await expectCard(from, name, 'done')
}

/** One transfer by link, after which the two pages are each other's contacts. */
export async function meet(sender: Page, receiver: Page, name = 'first.txt') {
  await sender.getByTestId('file-input').setInputFiles(fakeFile(name))
  await receiver.getByTestId('receive-input').fill((await inviteOf(sender)).hash)
  await receiver.getByTestId('receive-submit').click()
  await take(receiver, name)
  await expectCard(sender, name, 'done')
}

export function expectPresent(page: Page, present = true) {
  return expect(page.getByTestId('device')).toHaveAttribute('data-present', String(present))
}

export async function pair(one: Page, other: Page) {
  await meet(one, other)
  for (const page of [one, other]) await page.getByTestId('remember-device').click()
  for (const page of [one, other]) await expectPresent(page)
}

export async function requestLink(page: Page): Promise<{ link: string; hash: string }> {
  await page.getByTestId('request-files').click()
  const link = (await page.getByTestId('request-link').textContent())!
  return { link, hash: new URL(link).hash }
}

/** Another tab of the same browser. */
export async function besides(page: Page): Promise<Page> {
  const other = await page.context().newPage()
  await other.goto(new URL('.', page.url()).href)
  return other
}

/** Stores rows as an earlier visit would have, in the database `hyperferry-<store>`. */
export function putRows(page: Page, store: 'devices' | 'requests', rows: object[]) {
  return page.evaluate(
    async ([store, rows]) => {
      const opening = indexedDB.open(`hyperferry-${store}`, 1)
      opening.onupgradeneeded = () => opening.result.createObjectStore(store, { keyPath: 'id' })
      await new Promise((resolve) => (opening.onsuccess = resolve))
      const writing = opening.result.transaction(store, 'readwrite')
      const gateway = new URL('.', location.href).href
      for (const row of rows) writing.objectStore(store).put({ ...row, gateway })
      await new Promise((resolve) => (writing.oncomplete = resolve))
    },
    [store, rows] as const,
  )
}
