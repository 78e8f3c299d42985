import { expect, type Page } from '@playwright/test'
import { MIB } from '../../../../shared/limits.ts'
import { noiseFile } from '../../../support/files.ts'
import { startGateway } from '../../../support/gateway.ts'
import type { Link } from '../../../support/link.ts'
import {
  accept,
  enter,
  expectSame,
  expectState,
  RESUME_BUDGET,
  RESUME_BYTES,
  share,
  test,
  type Invite,
} from '../../../support/tabs.ts'

test.describe.configure({ mode: 'parallel' })

interface Scene {
  file: string
  invite: Invite
  sender: Page
  receiver: Page
  up: Link
  down: Link
}

let file: string
test.beforeAll(() => void (file = noiseFile(RESUME_BYTES)))

/** Holds a transfer at half, lets `fault` happen, and counts what it takes to finish. */
async function survives(
  { tab, link },
  fault: (scene: Scene) => unknown,
  { port = undefined, by = 'link' } = {},
) {
  const [up, down]: Link[] = [await link(port), await link(port)]
  const sender = await tab(up.url)
  const invite = await share(sender, file)
  const receiver = await tab(down.url + (by === 'link' ? invite.hash : ''))
  if (by === 'code') await enter(receiver, invite.code)

  const half = down.holdAt('down', RESUME_BYTES / 2)
  const download = await accept(receiver, async () => {
    await half
    await fault({ file, invite, sender, receiver, up, down })
  })
  await expectSame(download, file)
  expect(up.bytes.up).toBeGreaterThan(RESUME_BYTES)
  expect(up.bytes.up).toBeLessThan(RESUME_BUDGET)
  await expectState(sender, 'done')
}

test('a transfer goes on after the receiver’s socket is cut', ({ tab, link }) =>
  survives({ tab, link }, ({ down }) => down.cut()))

test('a transfer goes on after the sender’s socket is cut @slow', ({ tab, link }) =>
  survives({ tab, link }, ({ up, down }) => (up.cut(), down.release())))

test('a transfer goes on after both links fall silent @slow', ({ tab, link }) =>
  survives({ tab, link }, ({ up, down }) => (up.silence(), down.silence())))

test('a transfer goes on after the gateway is killed and restarted @slow', async ({
  tab,
  link,
}) => {
  let gateway = await startGateway()
  const { port } = gateway
  await survives(
    { tab, link },
    async ({ down, receiver }) => {
      await gateway.kill()
      down.release()
      await expectState(receiver, 'reconnecting')
      gateway = await startGateway(['--port', String(port)])
    },
    { port },
  )
  await gateway.kill()
})

test('a transfer goes on after both tabs were frozen and lost their sockets @slow', ({
  tab,
  link,
}) =>
  survives({ tab, link }, async ({ sender, receiver, up, down }) => {
    const sessions = await Promise.all(
      [sender, receiver].map((page) => page.context().newCDPSession(page)),
    )
    const become = (state: 'frozen' | 'active') =>
      Promise.all(sessions.map((session) => session.send('Page.setWebLifecycleState', { state })))
    await become('frozen')
    up.cut()
    down.cut()
    await become('active')
  }))

for (const by of ['link', 'code']) {
  test(`a receiver who came by ${by} reloads, and goes on from what is on disk @slow`, ({
    tab,
    link,
  }) =>
    survives(
      { tab, link },
      async ({ receiver, down }) => {
        const warned = receiver
          .waitForEvent('dialog')
          .then((dialog) => dialog.accept().then(() => dialog.type()))
        const reloaded = receiver.reload()
        expect(await warned).toBe('beforeunload')
        await reloaded
        down.release()
        await receiver.getByTestId('accept').click()
      },
      { by },
    ))
}

test('a sender reloads, picks the same file, and keeps link and code @slow', ({ tab, link }) =>
  survives({ tab, link }, async ({ sender, invite, down }) => {
    await sender.reload()
    down.release()
    expect(await share(sender, file)).toEqual(invite)
  }))

test('a waiting share announces itself again to a new gateway @slow', async ({ tab }) => {
  const small = noiseFile(MIB)
  const first = await startGateway()
  const { link } = await share(await tab(first.url), small)
  await first.kill()
  const second = await startGateway(['--port', String(first.port)])
  await expectSame(await accept(await tab(link)), small)
  await second.kill()
})

test('a tab holds a wake lock and a Web Lock only while it is busy @slow', async ({ tab }) => {
  const before = () => {
    const awake = new Set()
    Object.assign(window, { awake })
    if (!isSecureContext) return
    navigator.wakeLock.request = async () => {
      const lock: any = { release: async () => awake.delete(lock) }
      awake.add(lock)
      return lock
    }
  }
  const sender = await tab(undefined, { before })
  const locks = () =>
    sender.evaluate(async () => {
      const { held = [] } = await navigator.locks.query()
      return [(window as any).awake.size, held.filter(({ mode }) => mode === 'shared').length]
    })
  const { link } = await share(sender, noiseFile(1))
  await expect.poll(locks).toEqual([1, 1])
  await accept(await tab(link))
  await expect.poll(locks).toEqual([0, 0])
})
