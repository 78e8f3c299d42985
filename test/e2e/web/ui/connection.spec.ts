import { expect, type Page } from '@playwright/test'
import { createSocket } from 'node:dgram'
import { once } from 'node:events'
import { createServer, request, type RequestListener } from 'node:http'
import type { AddressInfo } from 'node:net'
import { noiseFile } from '../../../support/files.ts'
import { startGateway } from '../../../support/gateway.ts'
import { inspect } from '../../../support/screens.ts'
import { accept, enter, expectState, share, test } from '../../../support/tabs.ts'

test.describe.configure({ mode: 'parallel' })

/** Passes on plain requests and no WebSocket, as a static host or a careless proxy does. */
async function startMirror(port: number, answers: Record<string, () => string> = {}) {
  const mirror: RequestListener = ({ url: path }, response) => {
    if (answers[path!]) return void response.end(answers[path!]())
    request({ host: '127.0.0.1', port, path }, (reply) => {
      response.writeHead(reply.statusCode!, { 'content-type': reply.headers['content-type'] })
      reply.pipe(response)
    })
      .on('error', () => response.destroy())
      .end()
  }
  const server = createServer(mirror).listen(0, '127.0.0.1').unref()
  await once(server, 'listening')
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/`
}

async function expectDiagnosis(page: Page, message: string, verdicts: string[]) {
  await expect(page.getByTestId('error')).toContainText(message)
  await expect(page.getByTestId('connection')).toHaveAttribute('data-state', 'offline')
  const shown = page.locator('[data-verdict]')
  expect(await shown.evaluateAll((all) => all.map((it) => it.dataset.verdict))).toEqual(verdicts)
}

test('the page names its network, and then a gateway that has died @slow', async ({
  tab,
  link,
}) => {
  const path = await link()
  const page = await tab(path.url, { serviceWorkers: 'block' })
  await expect(page.getByTestId('connection')).toContainText('Local network')
  await page.getByTestId('connection').click()
  await expect(page.locator('[data-verdict=passed]')).toHaveCount(3)
  await inspect(page, 'connection')
  await page.getByTestId('connection').click()

  path.close()
  await expectDiagnosis(page, 'cannot be reached', ['failed', 'unknown', 'unknown'])
})

test('a blocked WebSocket is named, once @slow', async ({ tab, gateway }) => {
  const page = await tab(await startMirror(gateway.port))
  await enter(page, 'harbor-ocean-island-ship')
  await expectDiagnosis(page, 'WebSocket is blocked', ['passed', 'failed', 'unknown'])
  await inspect(page, 'blocked')
})

test('an unreachable DHT is named @slow', async ({ tab }) => {
  const silent = createSocket('udp4').bind(0, '127.0.0.1').unref()
  await once(silent, 'listening')
  const stranded = await startGateway(['--bootstrap', `127.0.0.1:${silent.address().port}`])
  await expectDiagnosis(await tab(stranded.url), 'peer network', ['passed', 'passed', 'failed'])
  await stranded.kill()
})

test('an access token is asked for once, and then the link goes on @slow', async ({
  tab,
  gateway,
}) => {
  const token = 'open-sesame-open-sesame'
  const closed = await startGateway(['--bootstrap', gateway.bootstrap!, '--token', token])
  const page = await tab(closed.url + (await share(await tab(), noiseFile(1))).hash)
  await expect(page.getByTestId('error')).toContainText('needs an access token')
  await page.getByLabel('Access token').fill('wrong')
  await page.keyboard.press('Enter')
  await expect(page.getByTestId('error')).toContainText('refused that access token')
  await inspect(page, 'token')
  await page.getByLabel('Access token').fill(token)
  await page.keyboard.press('Enter')
  await expectState(page, 'offered')
  await page.reload()
  await accept(page)
  await closed.kill()
})

test('on a static host, config.json or the link names the gateway @slow', async ({ tab }) => {
  const gateway = await startGateway(['--allow-origin', '*'])
  let config: object = { gateway: gateway.url }
  const host = await startMirror(gateway.port, { '/config.json': () => JSON.stringify(config) })
  const { link, hash } = await share(await tab(host), noiseFile(1))
  expect(link).toBe(`${host}?gateway=${encodeURIComponent(gateway.url)}${hash}`)
  config = {}
  await accept(await tab(link))
  await gateway.kill()
})

test('on a static host, a token goes to the gateway that the form names, and to no other @slow', async ({
  tab,
}) => {
  const token = 'open-sesame-open-sesame'
  const flags = ['--allow-origin', '*', '--token', token]
  const [good, other] = await Promise.all([startGateway(flags), startGateway(flags)])
  const host = await startMirror(good.port, { '/config.json': () => '{}' })
  const page = await tab(`${host}?gateway=${good.url}`)
  await expect(page.locator('form', { hasText: 'Unlock' })).toContainText(good.url)
  await page.getByLabel('Access token').fill(token)
  await page.keyboard.press('Enter')
  await expect(page.getByTestId('connection')).toHaveAttribute('data-state', 'online')

  await page.goto(`${host}?gateway=${other.url}`)
  await expect(page.getByTestId('token-gateway')).toContainText(other.url)
  await expect(page.getByTestId('error')).toContainText('needs an access token')
  await expect(page.getByTestId('token-input')).toHaveAttribute('autocomplete', 'new-password')
  await Promise.all([good.kill(), other.kill()])
})
