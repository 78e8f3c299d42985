import { AxeBuilder } from '@axe-core/playwright'
import { expect, type Page } from '@playwright/test'
import { join } from 'node:path'

export const PHONE = { width: 360, height: 740 }
const DESKTOP = { width: 1280, height: 800 }
const THEMES = ['light', 'dark'] as const

/** Nothing is wider than the window, nor than the card or button that it is in. */
export async function expectFits(page: Page, screen: string) {
  const overflowing = await page.evaluate(() =>
    [...document.querySelectorAll('html, .card, .well, .button, .check, h2')]
      .filter((box) => box.clientWidth > 1 && box.scrollWidth > box.clientWidth + 1)
      .map((box) => box.outerHTML.slice(0, 120)),
  )
  expect.soft(overflowing, screen).toEqual([])
}

/** With SCREENSHOTS set to a folder, saves the screen there at both widths, in both themes. */
export async function photograph(page: Page, screen: string) {
  const folder = process.env.SCREENSHOTS
  if (!folder) return
  for (const size of [DESKTOP, PHONE]) {
    await page.setViewportSize(size)
    for (const colorScheme of THEMES) {
      await page.emulateMedia({ colorScheme })
      const path = join(folder, `${size.width}-${colorScheme}-${screen}.png`)
      await page.screenshot({ path, fullPage: true, animations: 'disabled' })
    }
  }
}

/** Checks what the page now shows with axe, in both themes, and that it fits a phone. */
export async function inspect(page: Page, screen: string) {
  await photograph(page, screen)
  await page.setViewportSize(PHONE)
  await expectFits(page, screen)
  for (const colorScheme of THEMES) {
    await page.emulateMedia({ colorScheme, reducedMotion: 'reduce' })
    const axe = new AxeBuilder({ page }).setLegacyMode()
    // A theme changes colours and nothing else.
    const rules =
      colorScheme === 'dark' ? { runOnly: ['color-contrast', 'link-in-text-block'] } : {}
    const { violations } = await axe.options({ resultTypes: ['violations'], ...rules }).analyze()
    const found = violations.map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html)}`)
    expect.soft(found, `${screen}, ${colorScheme}`).toEqual([])
  }
}

/** For `setInputFiles`, which takes names that no file system would. */
export function fakeFile(name: string, content: string | Buffer = name) {
  return { name, mimeType: 'application/octet-stream', buffer: Buffer.from(content) }
}

export function button(scope: Pick<Page, 'getByRole'>, name: string | RegExp) {
  return scope.getByRole('button', { name, exact: true })
}
