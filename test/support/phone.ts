// A phone's browser, as far as Chromium can play one, and photos and videos to send from it.
import { expect, type Page } from '@playwright/test'
import type { Link } from './link.ts'
import { test as base } from './tabs.ts'
import { PHONE } from './screens.ts'

export const IPHONE =
  'Mozilla/5.0 (iPhone; CPU iPhone OS 18_0 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/18.0 Mobile/15E148 Safari/604.1'
export const ANDROID =
  'Mozilla/5.0 (Linux; Android 10; K) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/150.0.0.0 Mobile Safari/537.36'
export const TOUCH = { viewport: PHONE, hasTouch: true, isMobile: true }

/** As `tab`, at a phone's size and with touch. */
export const test = base.extend<{ phone: (url?: string, options?: object) => Promise<Page> }>({
  phone: ({ tab }, use) => use((url, options) => tab(url, { ...TOUCH, ...options })),
})

/** For `before`: a share sheet that notes what it is given, in `sheets`, and only on a fresh tap. */
export function shareSheet() {
  const sheets = ((window as any).sheets = [])
  navigator.canShare = () => true
  navigator.share = async ({ files = [] }) => {
    if (!navigator.userActivation.isActive) throw new DOMException('', 'NotAllowedError')
    const hex = async (file) =>
      [...new Uint8Array(await crypto.subtle.digest('SHA-256', await file.arrayBuffer()))]
        .map((byte) => byte.toString(16).padStart(2, '0'))
        .join('')
    const described = files.map(async (it) => ({
      name: it.name,
      type: it.type,
      hash: await hex(it),
    }))
    sheets.push(await Promise.all(described))
  }
}

/**
 * Puts a page to sleep, as behind another app, where a phone drops its socket without a word. Chromium
 * lets the worker run on, so its `path` is blocked too. Returns a way to come back to the page.
 */
export async function freeze(page: Page, path: Link) {
  const session = await page.context().newCDPSession(page)
  await session.send('Page.setWebLifecycleState', { state: 'frozen' })
  path.block(true)
  path.silence()
  return async () => {
    path.block(false)
    await session.send('Page.setWebLifecycleState', { state: 'active' })
  }
}

/** JPEGs for `setInputFiles`. Each is stored wider than high, with a red left edge. */
export async function photos(page: Page, count: number, width = 640) {
  const drawn = await page.evaluate(
    ([count, width]) =>
      Array.from({ length: count }, (_, n) => {
        const canvas = Object.assign(document.createElement('canvas'), {
          width,
          height: 0.75 * width,
        })
        const context = canvas.getContext('2d')!
        context.scale(width / 64, width / 64)
        const layers: [string, number, number, number, number][] = [
          [`hsl(${190 + 9 * n} 60% 75%)`, 0, 0, 64, 48],
          [`hsl(${47 * n} 80% 65%)`, 20 + ((7 * n) % 24), 8, 9, 9],
          [`hsl(${150 + 5 * n} 45% 35%)`, 0, 28 + (n % 9), 64, 48],
          ['red', 0, 0, 6, 48],
        ]
        for (const [colour, ...box] of layers) {
          context.fillStyle = colour
          context.fillRect(...box)
        }
        return canvas.toDataURL('image/jpeg').split(',')[1]
      }),
    [count, width],
  )
  return drawn.map((base64, n) => ({
    name: `IMG_${String(n + 1).padStart(4, '0')}.jpg`,
    mimeType: 'image/jpeg',
    buffer: Buffer.from(base64, 'base64'),
  }))
}

/** The same photo, with the EXIF mark of a camera that was held upright: turn a quarter clockwise. */
export function upright<T extends { buffer: Buffer }>(photo: T): T {
  const exif =
    'ffe10022457869660000' + '4d4d002a00000008' + '0001011200030000000100060000' + '00000000'
  const { buffer } = photo
  return {
    ...photo,
    buffer: Buffer.concat([buffer.subarray(0, 2), Buffer.from(exif, 'hex'), buffer.subarray(2)]),
  }
}

/** An image's size, and its colour at the middle of its top edge. */
export function measure(image: HTMLImageElement) {
  const { naturalWidth: width, naturalHeight: height } = image
  const context = new OffscreenCanvas(width, height).getContext('2d')!
  context.drawImage(image, 0, 0)
  const [red, , blue] = context.getImageData(width / 2, 2, 1, 1).data
  return {
    width,
    height,
    top: red > 200 && blue < 60 ? 'red' : blue > 200 && red < 60 ? 'blue' : 'other',
  }
}

/** About a second of blue. */
export async function video(page: Page) {
  const bytes = await page.evaluate(async () => {
    const canvas = Object.assign(document.createElement('canvas'), { width: 320, height: 180 })
    const context = canvas.getContext('2d')!
    const recorder = new MediaRecorder(canvas.captureStream(), { mimeType: 'video/webm' })
    const recorded = new Promise<Blob>(
      (resolve) => (recorder.ondataavailable = ({ data }) => resolve(data)),
    )
    context.fillStyle = 'blue'
    context.fillRect(0, 0, 320, 180)
    recorder.start()
    for (let frame = 0; frame < 20; frame++) {
      context.fillStyle = `rgb(0 ${frame} 255)`
      context.fillRect(0, 0, 320, 180)
      await new Promise((resolve) => setTimeout(resolve, 50))
    }
    recorder.stop()
    return [...new Uint8Array(await (await recorded).arrayBuffer())]
  })
  return { name: 'waves.webm', mimeType: 'video/webm', buffer: Buffer.from(bytes) }
}

export function expectLoaded(page: Page, testid: string, count: number) {
  const loaded = (images: HTMLImageElement[]) => images.filter((it) => it.naturalWidth > 0).length
  return expect.poll(() => page.getByTestId(testid).evaluateAll(loaded)).toBe(count)
}

/** For `before`: the page is hidden, and notifications are noted in `shown` once they are allowed. */
export function hiddenWithNotifications() {
  const page = Object.assign(window as any, { shown: [], asked: 0 })
  Object.defineProperty(document, 'hidden', { get: () => page.isHidden === true })
  page.Notification = class {
    static permission = 'default'
    static requestPermission = async () => (page.asked++, (this.permission = 'granted'))
    constructor(title, { body }) {
      if (page.likeAndroid) throw new TypeError('Illegal constructor')
      page.shown.push(`${title}: ${body}`)
    }
  }
  if (!isSecureContext) return
  ServiceWorkerRegistration.prototype.showNotification = async (title, { body }: any) =>
    void page.shown.push(`by the service worker, ${title}: ${body}`)
}
