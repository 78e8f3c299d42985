import { ignore } from '../../shared/async.ts'
import { expectDownload, serveDownload } from './downloads.ts'
import { DOWNLOAD_PATH, type Call } from './messages.ts'
import { receiveShared, takeShared } from './share-target.ts'
import { cacheShell, dropOldShells, serveShell } from './shell.ts'

declare const self: ServiceWorkerGlobalScope

const { scope } = self.registration

// A new version takes over only when every tab has closed, or an idle page asks it to.
self.addEventListener('install', (event) => event.waitUntil(cacheShell()))
self.addEventListener('activate', (event) => event.waitUntil(self.clients.claim()))

self.addEventListener('fetch', (event) => {
  const { request } = event
  const { origin, pathname } = new URL(request.url)
  if (!(origin + pathname).startsWith(scope)) return
  const path = (origin + pathname).slice(scope.length)

  if (request.method === 'POST' && path === 'share-target') {
    event.respondWith(receiveShared(event, scope))
  } else if (path.startsWith(DOWNLOAD_PATH)) {
    event.respondWith(serveDownload(path.slice(DOWNLOAD_PATH.length)))
  } else if (request.method === 'GET') {
    const response = serveShell(request, path)
    if (response) event.respondWith(response)
    if (request.mode === 'navigate') event.waitUntil(dropOldShells().catch(ignore))
  }
})

self.addEventListener('notificationclick', (event) => {
  event.notification.close()
  const tabs = self.clients.matchAll({ type: 'window' })
  event.waitUntil(tabs.then(([tab]) => tab?.focus()))
})

self.addEventListener('message', (event) => event.ports[0]?.postMessage(answer(event.data as Call)))

function answer(call: Call): unknown {
  switch (call.type) {
    case 'download':
      return expectDownload(call.download)
    case 'take-shared':
      return takeShared(call.id)
    case 'activate':
      return void self.skipWaiting()
    case 'keep-awake':
      return
  }
}
