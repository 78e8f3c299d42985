import { expect } from '@playwright/test'
import { lookup } from 'mrmime'
import { once } from 'node:events'
import { readFile } from 'node:fs/promises'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { MIB } from '../../../../shared/limits.ts'
import { noiseFile } from '../../../support/files.ts'
import { startGateway } from '../../../support/gateway.ts'
import { ROOT } from '../../../support/process.ts'
import { DROP_UPGRADE, NGINX, startNginx } from '../../../support/proxy.ts'
import { accept, expectSame, share, test } from '../../../support/tabs.ts'

const SELF_SIGNED = { ignoreHTTPSErrors: true }
const started = []
test.afterEach(() => Promise.all(started.splice(0).map((each) => each.kill())))

async function owned(starting) {
  started.push(await starting)
  return starting
}

/** Serves the built files under /app/, and knows nothing of Hyperferry. */
async function startStaticHost() {
  const edited = {}
  const server = createServer(async (request, response) => {
    const name = request.url.replace(/^\/app\/|\?.*/g, '') || 'index.html'
    const body = edited[name] ?? (await readFile(join(ROOT, 'dist/web', name)).catch(() => null))
    response.writeHead(body ? 200 : 404, { 'Content-Type': lookup(name) ?? 'text/plain' }).end(body)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const origin = `http://127.0.0.1:${server.address().port}`
  return { origin, url: `${origin}/app/`, edited, kill: () => server.close().closeAllConnections() }
}

test.describe('behind nginx, under a prefix', () => {
  test.skip(!NGINX, 'nginx is not installed')
  const behindNginx = async (edits) => {
    const gateway = await owned(startGateway(['--trust-proxy', '--path-prefix', '/ferry']))
    return (await owned(startNginx([gateway], edits))).url
  }

  test('a file arrives, and the page stays within its prefix and its policy @slow', async ({
    tab,
  }) => {
    const [url, file] = [await behindNginx([]), noiseFile(3 * MIB)]
    const before = () => {
      window.violations = []
      addEventListener('securitypolicyviolation', (event) =>
        window.violations.push(event.violatedDirective),
      )
    }
    const sender = await tab(url, { ...SELF_SIGNED, before })
    const { link, hash } = await share(sender, file)
    expect(link).toBe(url + hash)
    const receiver = await tab(url.slice(0, -1) + hash, { ...SELF_SIGNED, before })
    await expectSame(await accept(receiver), file)

    for (const page of [sender, receiver]) {
      const loaded = await page.evaluate(() =>
        performance.getEntriesByType('resource').map(({ name }) => name),
      )
      expect(loaded.length).toBeGreaterThan(0)
      expect(loaded.filter((address) => !address.startsWith(url))).toEqual([])
      expect(await page.evaluate(() => window.violations)).toEqual([])
    }
  })

  test('a dropped Upgrade header is named as the cause @slow', async ({ tab }) => {
    const page = await tab(await behindNginx([DROP_UPGRADE]), SELF_SIGNED)
    await expect(page.getByTestId('error')).toContainText('Upgrade header')
  })
})

test.describe('from a static host', () => {
  test('the page finds its gateway in config.json, or in its address @slow', async ({ tab }) => {
    const host = await owned(startStaticHost())
    const gateway = await owned(startGateway(['--allow-origin', host.origin]))
    const file = noiseFile(3 * MIB)
    host.edited['config.json'] = JSON.stringify({ gateway: gateway.url })
    const { link } = await share(await tab(host.url), file)
    expect(link.startsWith(`${host.url}?gateway=`)).toBe(true)

    delete host.edited['config.json']
    await expectSame(await accept(await tab(link)), file)
  })

  test('a gateway that does not list the host says so @slow', async ({ tab, gateway }) => {
    const host = await owned(startStaticHost())
    const page = await tab(`${host.url}?gateway=${gateway.url}`)
    await expect(page.getByTestId('error')).toContainText('does not serve pages from this address')
  })
})
