/**
 * The head start: a small script that a gateway puts first in its page. For a link, it opens the socket
 * while the page's script and the engine are still on their way. It runs twice, as a script and then, from
 * the cache, as the worker: a second file would cost the round trip that it saves.
 */
import { runInPage } from './in-page.ts'
import { runInWorker } from './in-worker.ts'

if (typeof document === 'undefined') runInWorker()
else runInPage((document.currentScript as HTMLScriptElement).src)
