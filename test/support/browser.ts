import { existsSync } from 'node:fs'
import { chromium } from 'playwright'
import { findProgram } from './process.ts'

const UNWANTED_FEATURES = [
  // Hidden parts of the toolbar, each of which starts a renderer for every new context.
  'WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,PreloadTopChromeWebUI',
  'InitialWebUI,WebUIReloadButton',
  // Playwright turns these off too, but only the last --disable-features counts.
  'AvoidUnnecessaryBeforeUnloadCheckSync,DestroyProfileOnBrowserClose,HttpsUpgrades',
  'HttpsFirstBalancedModeAutoEnable,LensOverlay,MediaRouter,PaintHolding,OptimizationHints',
  'NetworkTimeServiceQuerying,Translate',
]

/** Keeps Chromium from calling its maker. WebRTC works, so use it only in a network namespace. */
export const LAB_CHROMIUM_ARGS = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  '--no-first-run',
  `--disable-features=${UNWANTED_FEATURES.join()}`,
]

/** WebRTC finds no address here, so nothing leaves the machine, and every transfer stays on the relay. */
export const CHROMIUM_ARGS = [
  ...LAB_CHROMIUM_ARGS,
  '--webrtc-ip-handling-policy=disable_non_proxied_udp',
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
