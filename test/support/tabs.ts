import {
  test as base,
  expect,
  type BrowserContext,
  type BrowserContextOptions,
  type Download,
  type Page,
} from '@playwright/test'
import { MAX_WINDOW, MIB } from '../../shared/limits.ts'
import { hashOf } from './files.ts'
import { startGateway, type TestGateway } from './gateway.ts'
import { startLink, type Link } from './link.ts'

/** Half of this is more than a window, so starting again from zero cannot pass for a resume. */
export const RESUME_BYTES = 2 * MAX_WINDOW + 8 * MIB
/** What a sender may put on the wire for it: one window twice, and framing. */
export const RESUME_BUDGET = RESUME_BYTES + MAX_WINDOW + MIB

interface Fixtures {
  /** A page in a browser context of its own, at the shared gateway unless told otherwise. */
  tab(url?: string, options?: BrowserContextOptions & { before?: () => void }): Promise<Page>
  /** A proxy to the shared gateway unless told otherwise. */
  link(port?: number, options?: { record: boolean }): Promise<Link>
}

export const test = base.extend<Fixtures, { gateway: TestGateway }>({
  gateway: [
    // eslint-disable-next-line no-empty-pattern
    async ({}, use) => {
      const gateway = await startGateway()
      await use(gateway)
      await gateway.kill()
    },
    { scope: 'worker' },
  ],
  async tab({ browser, gateway }, use) {
    const contexts: BrowserContext[] = []
    const errors: Error[] = []
    await use(async (url = gateway.url, { before, ...options } = {}) => {
      const context = await browser.newContext({
        locale: 'en',
        reducedMotion: 'reduce',
        ...options,
      })
      contexts.push(context)
      context.on('weberror', (error) => errors.push(error.error()))
      if (before) await context.addInitScript(before)
      const page = await context.newPage()
      await page.goto(url)
      return page
    })
    await Promise.all(contexts.map((context) => context.close()))
    expect(errors).toEqual([])
  },
  async link({ gateway }, use) {
    const links: Link[] = []
    await use(async (port = gateway.port, options) => {
      const link = await startLink(port, options)
      links.push(link)
      return link
    })
    for (const link of links) link.close()
  },
})

export interface Invite {
  link: string
  code: string
  /** The link from its `#` on, to put after any page's address. */
  hash: string
}

export async function inviteOf(page: Page): Promise<Invite> {
  const [link, code] = await Promise.all(
    ['share-link', 'share-code'].map((id) =>
      page
        .getByTestId(id)
        .evaluate((element: any) => (element.value ?? element.textContent).trim()),
    ),
  )
  return { link, code, hash: new URL(link).hash }
}

export async function share(page: Page, files: string | string[], input = 'file-input') {
  await page.getByTestId(input).setInputFiles(files)
  return inviteOf(page)
}

export async function enter(page: Page, input: string) {
  await page.getByTestId('receive-input').fill(input)
  await page.getByTestId('receive-submit').click()
}

export function expectState(page: Page, state: string | RegExp) {
  return expect(page.getByTestId('transfer').first()).toHaveAttribute('data-state', state, {
    timeout: test.info().timeout,
  })
}

/** Accepts the offer, does what is to be done `meanwhile`, and waits for the download to end. */
export async function accept(page: Page, meanwhile?: () => Promise<unknown>) {
  const started = page.waitForEvent('download', { timeout: 0 })
  started.catch(() => {})
  await page.getByTestId('accept').click()
  await meanwhile?.()
  await expectState(page, /done|failed/)
  expect(await page.getByTestId('error').allTextContents()).toEqual([])
  return started
}

export async function expectSame(download: Download, file: string) {
  expect(await hashOf(await download.path())).toBe(await hashOf(file))
}

/** The size of each file in the page's private file system, by path. */
export function stagedFiles(page: Page): Promise<Record<string, number>> {
  return page.evaluate(async () => {
    const sizes = {}
    const folders: [string, any][] = [['', await navigator.storage.getDirectory()]]
    for (const [path, folder] of folders) {
      for await (const [name, handle] of folder) {
        if (handle.kind === 'directory') folders.push([`${path}${name}/`, handle])
        else sizes[path + name] = (await handle.getFile()).size
      }
    }
    return sizes
  })
}

export async function stagedBytes(page: Page): Promise<number> {
  return Object.values(await stagedFiles(page)).reduce((sum, size) => sum + size, 0)
}

export async function setQuota(page: Page, quotaSize: number) {
  const session = await page.context().newCDPSession(page)
  await session.send('Storage.overrideQuotaForOrigin', {
    origin: new URL(page.url()).origin,
    quotaSize,
  })
}
