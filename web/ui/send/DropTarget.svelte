<!-- Takes what is dropped or pasted anywhere. An element with `data-party` sends it to that party. -->
<script lang="ts">
  import { itemsFromDataTransfer } from '../../worker-client/collect-items.ts'
  import type { Party } from '../../worker/inbox/messages.ts'
  import Mark from '../parts/Mark.svelte'
  import { jobs } from '../state/jobs.svelte.ts'
  import { t } from '../text/language.ts'

  /** Elements that the drag is inside: each one entered is left again. */
  let depth = $state(0)
  /** Dragging the page's own text or preview about shares nothing. */
  let fromPage = false

  function isForUs({ target, type }: Event, data: DataTransfer | null): data is DataTransfer {
    if (!data) return false
    const inField = target instanceof Element && target.matches('.field')
    const [files, text] = [data.types.includes('Files'), data.types.includes('text/plain')]
    // A stray paste must not hand the clipboard's text to whoever has asked for files.
    if (jobs.asker !== undefined && !inField) return files
    // Text copied from a document often comes with a picture of itself.
    return inField ? files && !(text && type === 'paste') : files || text
  }

  function ondragover(event: DragEvent): void {
    if (!fromPage && isForUs(event, event.dataTransfer)) event.preventDefault()
  }

  function ondrop(event: DragEvent): void {
    depth = 0
    if (!fromPage) take(event, event.dataTransfer)
  }

  function take(event: Event, data: DataTransfer | null): void {
    if (!isForUs(event, data)) return
    event.preventDefault()
    const tile = event.target instanceof Element ? event.target.closest('[data-party]') : null
    const { party: kind, id } = (tile as HTMLElement | null)?.dataset ?? {}
    const to = kind && event.type === 'drop' ? ({ kind, id } as Party) : undefined
    const isInvite =
      !to && !data.types.includes('Files') && jobs.takeInvite(data.getData('text/plain'))
    if (!isInvite) void jobs.share(itemsFromDataTransfer(data), to)
  }
</script>

<svelte:window
  ondragstart={() => (fromPage = true)}
  ondragend={() => (fromPage = false)}
  ondragenter={({ dataTransfer }) => {
    if (!fromPage && dataTransfer?.types.includes('Files')) depth++
  }}
  ondragleave={() => (depth = Math.max(0, depth - 1))}
  {ondragover}
  {ondrop}
  onpaste={(event) => take(event, event.clipboardData)}
/>

{#if depth > 0}
  <div class="veil">
    <div class="ferry"><Mark /></div>
    <p>{t.dropNow}</p>
  </div>
{/if}

<style>
  .veil {
    background: var(--water);
    display: grid;
    font-size: var(--text-hero);
    font-weight: 700;
    gap: var(--space-4);
    inset: 0;
    letter-spacing: -0.03em;
    outline: 3px dashed var(--sea);
    outline-offset: calc(-1 * var(--space-5));
    place-content: center;
    place-items: center;
    pointer-events: none;
    position: fixed;
    z-index: 2;
  }

  .ferry {
    width: 7rem;
  }
</style>
