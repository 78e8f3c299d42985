/** What the product is measured against. Each goes from memory to memory and hashes nothing. */
import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { fileURLToPath } from 'node:url'
import { build } from 'vite'
import { startChromium } from './chromium.ts'
import type { Result, Trial } from './trial.ts'

const peer = (name: string) => fileURLToPath(new URL(`peers/${name}`, import.meta.url))

export async function native(trial: Trial): Promise<Result> {
  const args = [peer('native.js'), trial.bootstrap, String(trial.bytes)]
  const [, key] = await trial.node('sending terminal', args).waitFor(/listening (\w+)\n/)
  const receiver = trial.node('receiving terminal', [...args, key])
  await receiver.waitFor(/connected/)
  return trial.clock(async () => {
    receiver.child.stdin.write('\n')
    return Number((await receiver.waitFor(/took (\S+)\n/))[1])
  })
}

export async function stockRelay(trial: Trial): Promise<Result> {
  const relay = trial.node('gateway', [peer('stock-relay.js'), trial.bootstrap])
  const [, url] = await relay.waitFor(/(ws:\S+)\n/)
  const [sender, receiver] = await twoTabs(trial, 'stock-tab.js')
  const key = await sender.evaluate(`peer.listen('${url}', ${trial.bytes})`)
  await receiver.evaluate(`peer.connect('${url}', '${key}')`)
  return trial.clock(() => receiver.evaluate(`peer.receive(${trial.bytes})`) as Promise<number>)
}

export async function webRtc(trial: Trial): Promise<Result> {
  const [sender, receiver] = await twoTabs(trial, 'webrtc-tab.js', [
    '--webrtc-ip-handling-policy=default',
    '--allow-loopback-in-peer-connection',
    '--disable-features=WebRtcHideLocalIpsWithMdns',
  ])
  const offer = await sender.evaluate(`peer.offer(${trial.bytes})`)
  const answer = await receiver.evaluate(`peer.answer(${JSON.stringify(offer)})`)
  await sender.evaluate(`peer.accept(${JSON.stringify(answer)})`)
  return trial.clock(() => receiver.evaluate(`peer.receive(${trial.bytes})`) as Promise<number>)
}

/** Two tabs, in each of which the exports of `entry` are the global `peer`. */
async function twoTabs(trial: Trial, entry: string, args?: string[]) {
  const [{ output }] = (await build({
    configFile: false,
    logLevel: 'error',
    resolve: { alias: { 'sodium-universal': peer('stock-sodium.cjs') } },
    build: { write: false, lib: { entry: peer(entry), name: 'peer', formats: ['iife'] } },
  })) as any
  const server = createServer((request, response) =>
    response.end(
      request.url === '/' ? '<!doctype html><script src=peer.js></script>' : output[0].code,
    ),
  )
  await once(server.listen(0, '127.0.0.1'), 'listening')
  trial.defer(() => server.close())
  const chromium = await startChromium(trial, args)
  const tabs = [await chromium.tab('sending tab'), await chromium.tab('receiving tab')]
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`
  // Without a media permission, WebRTC offers only the interface of the default route.
  await chromium.browser.defaultBrowserContext().overridePermissions(origin, ['microphone'])
  for (const tab of tabs) await tab.goto(origin)
  return tabs
}
