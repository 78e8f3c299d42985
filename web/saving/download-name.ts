import { isChromium } from '../browser.ts'

/** Files that a desktop acts on as soon as it shows them. */
const SHORTCUT = /\.(lnk|local|scf|url|desktop)$/i

/**
 * A name that the browser will save a download under as it is, given one that is valid on any file
 * system. Browsers change more than that, and do not tell the page.
 */
export function downloadName(name: string): string {
  let kept = name
    .replace(/^[.\s]+|[.\s]+$/g, '')
    .replace(/[\p{Cf}\p{Noncharacter_Code_Point}]|^~|~$/gu, '_')
  if (!isChromium()) kept = kept.replace(/[%~]/g, '_').replace(/\s+/g, ' ')
  return (kept || 'download') + (SHORTCUT.test(kept) ? '.download' : '')
}
