import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import puppeteer from 'puppeteer-core'
import { findFirefox } from './browser.ts'

/** Playwright cannot drive a stock Firefox. This one saves into `downloads` without asking. */
export const launchFirefox = (downloads: string) =>
  puppeteer.launch({
    browser: 'firefox',
    executablePath: findFirefox(),
    networkEnabled: false,
    protocolTimeout: 0,
    extraPrefsFirefox: {
      'browser.download.dir': downloads,
      'browser.download.folderList': 2,
      'browser.download.alwaysOpenPanel': false,
      'dom.disable_beforeunload': true,
      // It would call out on the local network.
      'media.peerconnection.enabled': false,
    },
  })

/** Firefox reports no downloads, and has an empty file under the final name while one goes on. */
export const isDownloaded = (downloads: string, name: string) =>
  existsSync(join(downloads, name)) && !readdirSync(downloads).some((n) => n.endsWith('.part'))
