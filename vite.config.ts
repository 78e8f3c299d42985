import { svelte } from '@sveltejs/vite-plugin-svelte'
import { defineConfig, type Plugin, type Rolldown } from 'vite'
import { licences } from './gateway/build/licences.ts'
import { serviceWorker } from './web/service-worker/vite.ts'
import { sodiumAlias } from './web/sodium/vite.ts'
import { headStart } from './web/worker-client/head-start/vite.ts'

/** Fetches the engine beside the page's script, not after it, and at a lower priority. */
function prefetchEngine(): Plugin {
  return {
    name: 'hyperferry:prefetch-engine',
    transformIndexHtml: (_html, { bundle = {} }) =>
      Object.keys(bundle)
        .filter((file) => /^assets\/engine-.*\.js$/.test(file))
        .map((file) => ({
          tag: 'link',
          attrs: { rel: 'prefetch', href: `./${file}` },
          injectTo: 'head',
        })),
  }
}

/** The relay package's one entry loads its server too, which a bundler cannot tell is unused. */
function withoutRelayServer(): Plugin {
  return {
    name: 'hyperferry:without-relay-server',
    enforce: 'pre',
    load: (id) => (id.endsWith('/dht-relay/lib/node-proxy.js') ? 'module.exports = {}' : null),
  }
}

/**
 * One chunk for the first screen, and one for all that the cards add. Left alone, each part that another
 * screen shares is a file of its own, and a link's offer waits for some twenty of them, six at a time.
 */
function chunkOf(id: string, graph: Rolldown.ChunkingContext): string | null {
  const users = new Set([id])
  for (const user of users) graph.getModuleInfo(user)?.importers.forEach((next) => users.add(next))
  const isUnder = (root: string): boolean => [...users].some((user) => user.endsWith(root))
  if (isUnder('/index.html')) return 'index'
  return isUnder('/ui/Cards.svelte') ? 'cards' : null
}

const notices = licences()

export default defineConfig({
  root: 'web',
  base: './',
  plugins: [
    svelte({ configFile: false }),
    prefetchEngine(),
    headStart(notices.inWorker),
    serviceWorker(),
    notices.inBundle,
  ],
  resolve: { alias: sodiumAlias },
  worker: {
    format: 'es',
    plugins: () => [withoutRelayServer(), ...notices.inWorker()],
    rolldownOptions: { output: { entryFileNames: 'assets/engine-[hash].js' } },
  },
  build: {
    outDir: '../dist/web',
    emptyOutDir: true,
    modulePreload: { polyfill: false },
    rolldownOptions: {
      output: {
        codeSplitting: { includeDependenciesRecursively: false, groups: [{ name: chunkOf }] },
      },
    },
  },
})
