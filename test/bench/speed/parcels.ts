/** Leaving a copy with a keeper on a folder, and collecting it. */
import { startChromium } from './chromium.ts'
import { appears, serve, shareFromTab, testId } from './page.ts'
import { receiveInTab, receiveInTerminal, terminal } from './product.ts'
import type { Result, Trial } from './trial.ts'
import { COMMAND } from '../../support/process.ts'

type Half = 'leaving' | 'collecting'

/** Both halves run, so that the file is verified. Only one is timed. */
export const inBrowsers =
  (timed: Half) =>
  async (trial: Trial): Promise<Result> => {
    const gateway = await serve(trial, 'gateway and keeper', '--keeper', trial.folder())
    const chromium = await startChromium(trial)
    const { tab, fragment } = await shareFromTab(trial, chromium, gateway.url)
    await appears(tab, testId('leave-copy'))
    const leaving = await trial.clock(async () => {
      await Promise.all([appears(tab, testId('left')), tab.click(testId('leave-copy'))])
    })
    await tab.close()
    const collecting = await receiveInTab(trial, chromium, gateway.url + fragment)
    return { leaving, collecting }[timed]
  }

/** Leaving is timed from the link, which is printed once the keeper has agreed, to the word that it is safe. */
export const inTerminals =
  (timed: Half) =>
  async (trial: Trial): Promise<Result> => {
    const keeper = trial.node('keeper', [
      COMMAND,
      'keeper',
      trial.folder(),
      '--bootstrap',
      trial.bootstrap,
    ])
    const [, key] = await keeper.waitFor(/^(\w+)\n/)
    const sender = terminal(
      trial,
      'sending',
      'send',
      await trial.sample(),
      '--leave',
      '1h',
      '--keeper-key',
      key,
    )
    const [, fragment] = await sender.waitFor(/(#\S+)\n/)
    const leaving = await trial.clock(async () => void (await sender.waitFor(/ left: /, 'stderr')))
    await sender.exited
    return { leaving, collecting: await receiveInTerminal(trial, fragment) }[timed]
  }
