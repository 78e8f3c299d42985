import { sha256 } from '@noble/hashes/sha2.js'
import { build, type Plugin, type Rolldown } from 'vite'
import { toHex, utf8 } from '../../shared/bytes.ts'

/** Builds `sw.js` as one classic script, with the list of the page's files and a hash of them. */
export function serviceWorker(): Plugin {
  let root: string
  return {
    name: 'hyperferry:service-worker',
    apply: 'build',
    enforce: 'post',
    configResolved: (config) => void (root = config.root),
    generateBundle: {
      order: 'post',
      async handler(_options, bundle) {
        const files = Object.keys(bundle).filter((name) => name.startsWith('assets/'))
        const page = bundle['index.html']
        const content = files.sort().join() + (page?.type === 'asset' ? String(page.source) : '')
        const { output } = (await build({
          configFile: false,
          publicDir: false,
          logLevel: 'warn',
          define: { BUILD: JSON.stringify({ id: toHex(sha256(utf8(content))), files }) },
          build: {
            write: false,
            rolldownOptions: {
              input: `${root}/service-worker/main.ts`,
              output: { format: 'iife' },
            },
          },
        })) as Rolldown.RolldownOutput
        this.emitFile({ type: 'asset', fileName: 'sw.js', source: output[0].code })
      },
    },
  }
}
