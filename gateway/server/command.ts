/** The `serve` command's flags and help. */
import { Command } from 'commander'
import type { StartKeeper } from '../dht/resident.ts'
import { resolveSettings, settingOptions } from './settings/resolve.ts'

const EXAMPLES = `
With neither --public nor --bootstrap, the gateway runs a DHT of its own on loopback.

Examples:
  hyperferry serve                     try it on this machine, offline
  hyperferry serve --host 0.0.0.0      serve the LAN, with a QR code for phones
  hyperferry serve --keeper parcels    also hold copies, for senders who go offline
  hyperferry serve --public --trust-proxy --public-url https://example.org/ferry/
                                       on the public HyperDHT, behind a proxy`

export function serveCommand(startKeeper: StartKeeper): Command {
  const command = new Command('serve').description('Serve the page and the relay')
  for (const option of settingOptions()) command.addOption(option)
  return command.addHelpText('after', EXAMPLES).action(async () => {
    try {
      const settings = resolveSettings(command.optsWithGlobals(), process.env)
      const { serveUntilSignal } = await import('./process.ts')
      process.exit(await serveUntilSignal(settings, startKeeper))
    } catch (error) {
      process.stderr.write(`error: ${error instanceof Error ? error.message : String(error)}\n`)
      process.exit(1)
    }
  })
}
