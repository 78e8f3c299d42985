import { existsSync } from 'node:fs'
import { chromium } from 'playwright'
import { findProgram } from './process.ts'

/** Keeps Chromium from calling its maker. */
export const CHROMIUM_ARGS = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  '--no-first-run',
]

/** One named by CHROMIUM, on PATH, in the usual place on macOS, or downloaded by Playwright. */
export function findChromium(): string | undefined {
  return (
    process.env.CHROMIUM ||
    findProgram('chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable') ||
    [
      '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
      chromium.executablePath(),
    ].find(existsSync)
  )
}

export function findFirefox(): string | undefined {
  return (
    process.env.FIREFOX ||
    findProgram('firefox-esr', 'firefox') ||
    ['/Applications/Firefox.app/Contents/MacOS/firefox'].find(existsSync)
  )
}
