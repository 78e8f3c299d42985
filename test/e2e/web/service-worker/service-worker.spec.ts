import { expect, type Page } from '@playwright/test'
import { once } from 'node:events'
import { createServer, request } from 'node:http'
import { connect, type AddressInfo } from 'node:net'
import { join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { MIB } from '../../../../shared/limits.ts'
import { noiseFile, writeTree } from '../../../support/files.ts'
import { inspect } from '../../../support/screens.ts'
import { accept, expectSame, inviteOf, share, test } from '../../../support/tabs.ts'

test.describe.configure({ mode: 'parallel' })

const PREFIX = '/some/where'

/** The gateway under a path prefix, where a test can take it down or put out a new version. */
async function startSite(port: number) {
  const site = { url: '', state: 'first' as 'first' | 'second' | 'down' }
  const server = createServer((incoming, response) => {
    const path = incoming.url!.slice(PREFIX.length)
    if (site.state === 'down') return void response.destroy()
    if (site.state === 'second' && path.startsWith('/assets/'))
      return void response.writeHead(404).end()
    request({ host: '127.0.0.1', port, path, agent: false }, async (reply) => {
      let body = await buffer(reply)
      if (site.state === 'second' && path === '/sw.js') {
        body = Buffer.from(
          body
            .toString()
            .replace(/[0-9a-f]{64}/, 'second')
            // The minifier writes a long list as one string to split.
            .replace(/[`"]assets\/[^`"]+[`"]\.split\(.,.\)/g, '[]')
            .replace(/[`"]assets\/[^`"]+[`"],?/g, ''),
        )
      }
      const { 'content-type': type = 'text/plain' } = reply.headers
      response
        .writeHead(reply.statusCode!, { 'content-type': type, 'cache-control': 'no-store' })
        .end(body)
    })
      .on('error', () => response.destroy())
      .end()
  })
  server.on('upgrade', ({ headers }, client) => {
    const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`)
    const gateway = connect(port, '127.0.0.1').on('error', () => client.destroy())
    gateway.write(`GET /relay HTTP/1.1\r\n${lines.join('')}\r\n`)
    client
      .on('error', () => gateway.destroy())
      .pipe(gateway)
      .pipe(client)
  })
  await once(server.listen(0, '127.0.0.1').unref(), 'listening')
  site.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}${PREFIX}/`
  return site
}

const controlled = (page: Page) =>
  expect
    .poll(() => page.evaluate(() => navigator.serviceWorker.controller?.state))
    .toBe('activated')

test('the page and its worker load from the cache while the site is down @slow', async ({
  tab,
  gateway,
}) => {
  const site = await startSite(gateway.port)
  const page = await tab(site.url)
  await controlled(page)
  site.state = 'down'
  await page.reload()
  expect((await share(page, noiseFile(1))).link).toContain(site.url)
})

test('the share target hands a file to the page @slow', async ({ tab, gateway }) => {
  const page = await tab((await startSite(gateway.port)).url)
  await controlled(page)
  await page.evaluate(async () => {
    const { share_target: target } = await (await fetch('manifest.webmanifest')).json()
    const files = new DataTransfer()
    files.items.add(new File(['from another app'], 'note.txt'))
    const { action, method, enctype } = target
    const form = Object.assign(document.createElement('form'), { action, method, enctype })
    const name = target.params.files[0].name
    form.append(
      Object.assign(document.createElement('input'), { type: 'file', name, files: files.files }),
    )
    document.body.appendChild(form).submit()
  })
  const download = await accept(await tab(gateway.url + (await inviteOf(page)).hash))
  expect(download.suggestedFilename()).toBe('note.txt')
  await expectSame(download, join(writeTree({ note: 'from another app' }), 'note'))
})

test('an update waits for a streamed download, and old files stay usable @slow', async ({
  tab,
  link,
}) => {
  const file = noiseFile(8 * MIB)
  const path = await link()
  const site = await startSite(path.port)
  const receiver = await tab(`${site.url}?save=stream${(await share(await tab(), file)).hash}`)
  await controlled(receiver)
  const idle = await receiver.context().newPage()
  await idle.goto(site.url)
  const isWaiting = () =>
    receiver.evaluate(async () => (await navigator.serviceWorker.ready).waiting !== null)

  const midway = path.holdAt('down', 3 * MIB)
  const download = await accept(receiver, async () => {
    await midway
    site.state = 'second'
    await receiver.evaluate(async () => void (await (await navigator.serviceWorker.ready).update()))
    await idle.getByTestId('update').click()
    expect(
      await idle.evaluate(async () =>
        (await navigator.locks.query()).held!.map(({ name }) => name),
      ),
    ).toContain('hyperferry-busy')
    expect(await isWaiting()).toBe(true)
    path.release()
  })
  await expectSame(download, file)
  expect(await isWaiting()).toBe(true)

  await inspect(idle, 'update')
  await Promise.all([idle.waitForEvent('load'), idle.getByTestId('update').click()])
  await expect.poll(isWaiting).toBe(false)
  const oldScript = () =>
    fetch(document.querySelector<HTMLScriptElement>('script[src]')!.src).then(({ ok }) => ok)
  expect(await receiver.evaluate(oldScript)).toBe(true)
})
