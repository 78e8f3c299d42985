import { ignore } from '../../shared/async.ts'

declare const self: ServiceWorkerGlobalScope
/** Set by the build: the files with a hash in their names, and a hash of the whole page. */
declare const BUILD: { id: string; files: string[] }

/** Gateways under different path prefixes of one origin share its caches. */
const FAMILY = `hyperferry ${self.registration.scope} `
const CACHE = FAMILY + BUILD.id
/** Files whose content can change under one name: fetched afresh, and cached for use offline. */
const UNHASHED = /^(config\.json|manifest\.webmanifest|[\w/-]+\.(png|svg|ico))$/
const MANIFEST = 'manifest.webmanifest'

export async function cacheShell(): Promise<void> {
  const cache = await caches.open(CACHE)
  await cache.addAll([new Request('./', { cache: 'no-cache' }), ...BUILD.files])
  await Promise.allSettled([cache.add('config.json'), cacheManifest(cache)])
}

async function cacheManifest(cache: Cache): Promise<void> {
  await cache.add(MANIFEST)
  const { icons } = (await (await cache.match(MANIFEST))?.json()) as { icons: { src: string }[] }
  await cache.addAll([...new Set(icons.map(({ src }) => src))])
}

/** Null for whatever is no part of the page, such as the gateway's own routes. */
export function serveShell(request: Request, path: string): Promise<Response> | null {
  const orFetch = (cached?: Response): Response | Promise<Response> => cached ?? fetch(request)
  if (request.mode === 'navigate' && (path === '' || path === 'index.html')) {
    return caches.match('./', { cacheName: CACHE, ignoreVary: true }).then(orFetch)
  }
  // Any version's cache will do: a tab that is still open on an old one needs the old files.
  if (path.startsWith('assets/')) return caches.match(path, { ignoreVary: true }).then(orFetch)
  return UNHASHED.test(path) ? fetchOrRecall(request, path) : null
}

async function fetchOrRecall(request: Request, path: string): Promise<Response> {
  const cache = await caches.open(CACHE)
  const response = await fetch(request).catch(() => Response.error())
  if (response.ok) cache.put(path, response.clone()).catch(ignore)
  else if (response.status !== 404)
    return (await cache.match(path, { ignoreVary: true })) ?? response
  return response
}

/** Called as a page loads: deletes the caches of earlier versions, if no other tab may need them. */
export async function dropOldShells(): Promise<void> {
  if ((await self.clients.matchAll({ includeUncontrolled: true })).length > 1) return
  // Caches are listed oldest first, and those after this one belong to a version that is waiting.
  const names = (await caches.keys()).filter((name) => name.startsWith(FAMILY))
  const older = names.slice(0, Math.max(0, names.indexOf(CACHE)))
  await Promise.all(older.map((name) => caches.delete(name)))
}
