/** How the command is bundled. Its dependencies go in too: finding their files took longer than a small transfer. */
import type { InlineConfig, Plugin } from 'vite'
import { licences } from './licences.ts'

/** These load native code or threads from their own folders, or only a server needs them. */
const EXTERNAL = ['udx-native', 'ws', 'pino', 'prom-client']

/** npm may install a copy of libsodium for each package that uses it. This loads HyperDHT's for all. */
function oneSodium(): Plugin {
  const id = '\0sodium.cjs'
  return {
    name: 'hyperferry:one-sodium',
    enforce: 'pre',
    resolveId: (source) => (source === 'sodium-universal' ? id : null),
    load: (wanted) =>
      wanted === id
        ? `const { createRequire } = require('node:module')
           module.exports = createRequire(require.resolve('hyperdht'))('sodium-universal')`
        : null,
  }
}

export function commandBundle(outDir: string): InlineConfig {
  return {
    configFile: false,
    publicDir: false,
    plugins: [oneSodium(), licences().inBundle],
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
