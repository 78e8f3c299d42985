/** The `keeper` command's flags and help. */
import { Command } from 'commander'
import { KEEPER, KEEPER_ALONE } from '../common/keeper-settings.ts'
import { optionsOf } from '../common/settings.ts'

const EXAMPLES = `
A bucket is reached with AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY, AWS_REGION and AWS_ENDPOINT_URL.

Examples:
  hyperferry keeper /srv/parcels --public      print the key for serve --keeper-key
  hyperferry keeper s3://bucket/ferry --public one of any number on this bucket
  hyperferry keeper /srv/parcels --remove LINK delete a parcel that was reported`

export function keeperCommand(): Command {
  const command = new Command('keeper')
    .summary('Hold sealed copies for receivers who come later')
    .description('Hold sealed copies of shares. Prints the key to give to serve --keeper-key.')
    .argument('<shelf>', 'a folder, or s3://BUCKET/PREFIX')
    .option('--remove <link>', 'Delete the parcel behind this link, and exit')
  for (const option of optionsOf([KEEPER_ALONE, KEEPER])) command.addOption(option)
  return command.addHelpText('after', EXAMPLES).action(async (shelf: string) => {
    try {
      const { remove, ...flags } = command.optsWithGlobals<{ remove?: string }>()
      const { keepUntilSignal, removeParcel } = await import('./process.ts')
      process.exit(
        await (remove === undefined ? keepUntilSignal(shelf, flags) : removeParcel(shelf, remove)),
      )
    } catch (error) {
      process.stderr.write(`error: ${error instanceof Error ? error.message : String(error)}\n`)
      process.exit(1)
    }
  })
}
