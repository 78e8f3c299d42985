import { SHARED_PARAMETER, type Shared } from '../service-worker/messages.ts'
import type { Item } from '../sending/item.ts'
import { unlessBusy } from './busy.ts'
import { itemsFromFiles } from './collect-items.ts'
import { ask, registration } from './service-worker.ts'

export interface AppEvents {
  /** Another app has handed these over to be sent. */
  onShared(items: Item[]): void
  /** A new version waits. `apply` reloads into it, or resolves false while any tab is busy. */
  onUpdate(apply: () => Promise<boolean>): void
}

/** Connects the page to its service worker, which the engine registers. */
export function startApp(events: AppEvents): void {
  void takeShared().then((items) => items.length > 0 && events.onShared(items))
  void registration.then((found) => {
    if (!found) return
    const tell = (): void => {
      if (found.waiting && found.active) events.onUpdate(() => update(found))
    }
    const watch = (): void => found.installing?.addEventListener('statechange', tell)
    found.addEventListener('updatefound', watch)
    watch()
    tell()
  })
}

async function update({ waiting }: ServiceWorkerRegistration): Promise<boolean> {
  const applied = await unlessBusy(async () => {
    if (!waiting) return
    const changed = new Promise((resolve) => waiting.addEventListener('statechange', resolve))
    await Promise.all([ask(waiting, { type: 'activate' }), changed])
  })
  if (applied) location.reload()
  return applied
}

async function takeShared(): Promise<Item[]> {
  const address = new URL(location.href)
  const id = address.searchParams.get(SHARED_PARAMETER)
  const worker = navigator.serviceWorker?.controller
  if (id === null || !worker) return []
  address.searchParams.delete(SHARED_PARAMETER)
  history.replaceState(history.state, '', address)

  const shared = await ask<Shared | undefined>(worker, { type: 'take-shared', id })
  if (shared?.files.length) return itemsFromFiles(shared.files)
  return shared?.text ? [{ kind: 'text', text: shared.text }] : []
}
