/** How the command is bundled. Its dependencies go in too: finding their files took longer than a small transfer. */
import type { InlineConfig, Plugin } from 'vite'
import { licences } from './licences.ts'

/** These load native code or threads from their own folders. */
const EXTERNAL = ['ws', 'pino', 'prom-client']

/**
 * The two addons that every transfer needs, each loaded as from within an installed package. npm may
 * install a copy of libsodium for each package that uses it, and HyperDHT's then serves them all.
 */
function addons(): Plugin {
  const prefix = '\0addon:'
  const addon = (from: string, id: string): string => `${prefix}${from}:${id}:.cjs`
  return {
    name: 'hyperferry:addons',
    enforce: 'pre',
    resolveId(source, importer = '') {
      if (source === 'sodium-universal') return addon('hyperdht', source)
      const isUdx = importer.includes('/udx-native/') && source === '../binding'
      return isUdx ? addon('udx-native', source) : null
    },
    load(id) {
      if (!id.startsWith(prefix)) return null
      const [, from, wanted] = id.split(':')
      return `module.exports = require('node:module').createRequire(require.resolve('${from}'))('${wanted}')`
    },
  }
}

export function commandBundle(outDir: string): InlineConfig {
  return {
    configFile: false,
    publicDir: false,
    plugins: [addons(), licences().inBundle],
    ssr: { noExternal: true, external: EXTERNAL },
    build: {
      ssr: 'gateway/main.ts',
      ssrEmitAssets: true,
      target: 'node20.19',
      outDir,
      rolldownOptions: {
        output: {
          format: 'cjs',
          dynamicImportInCjs: false,
          entryFileNames: 'main.js',
          chunkFileNames: '[name]-[hash].js',
        },
      },
    },
  }
}
