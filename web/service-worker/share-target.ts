import { deferred, ignore, withTimeout } from '../../shared/async.ts'
import { SHARED_PARAMETER, type Shared } from './messages.ts'

const WAIT_MS = 60_000

const waiting = new Map<string, { shared: Shared; taken(): void }>()

/** Holds what another app posted, in memory, and opens the page to fetch it. */
export async function receiveShared(event: FetchEvent, page: string): Promise<Response> {
  const form = await event.request.formData()
  const files = form
    .getAll('files')
    .filter((file) => file instanceof File)
    .filter(({ name }) => name)
  const lines = ['title', 'text', 'url'].map((field) => form.get(field))
  const text = [...new Set(lines.filter((line) => typeof line === 'string'))]
    .filter(Boolean)
    .join('\n')

  const id = crypto.randomUUID()
  const taken = deferred()
  waiting.set(id, { shared: { files, text }, taken: () => taken.resolve() })
  event.waitUntil(
    withTimeout(taken.promise, WAIT_MS, () => new Error())
      .catch(ignore)
      .finally(() => waiting.delete(id)),
  )
  return Response.redirect(`${page}?${SHARED_PARAMETER}=${id}`, 303)
}

export function takeShared(id: string): Shared | undefined {
  const found = waiting.get(id)
  found?.taken()
  return found?.shared
}
