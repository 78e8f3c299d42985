/** For the page that a request link opens: fetches the asker's note, once the asker is there. */
import { readNote } from '../../../shared/inbox/request.ts'
import type { CommandOf, Job } from '../job.ts'
import { addressOfRequest } from './inboxes.ts'

export async function runReadNote(job: Job, { link }: CommandOf<'read-note'>): Promise<void> {
  const { id, network, signal, report } = job
  const note = await readNote(
    network,
    addressOfRequest(link),
    (awaiting) => report({ type: 'note', id, awaiting }),
    signal,
  )
  report({ type: 'note', id, note })
}
