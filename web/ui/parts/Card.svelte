<script lang="ts">
  import { onMount, type Snippet } from 'svelte'
  import { directionOf } from '../inbox/party.ts'
  import { jobs, type Job } from '../state/jobs.svelte.ts'
  import { t } from '../text/language.ts'
  import { drawFocus } from './focus.ts'
  import Icon from './Icon.svelte'
  import Name from './Name.svelte'

  interface Props {
    job: Job
    /** It continues the conversation of the card above. */
    follows: boolean
    children: Snippet
  }

  const { job, follows, children }: Props = $props()
  const direction = $derived(directionOf(job))

  let card: HTMLElement | undefined
  let heading: HTMLElement

  onMount(() => {
    if (jobs.all[0] === job) drawFocus(heading)
  })

  // A control that goes with the state would leave the keyboard's place at the top of the page.
  const states = $derived(job.transfers.map((it) => it.state + it.checkPhrase).join() + job.over)
  let heldFocus = false
  $effect(() => {
    void states
    // Focusing lays the page out, which the next frame does anyway.
    const frame = requestAnimationFrame(keepFocus)
    return () => cancelAnimationFrame(frame)
  })

  function keepFocus(): void {
    if (heldFocus && document.activeElement === document.body) {
      heading.focus({ preventScroll: true })
    }
  }

  function dismiss(): void {
    let next = card?.nextElementSibling
    // The place to answer from may go with this card.
    if (next?.matches('div.follows')) next = next.nextElementSibling
    jobs.dismiss(job)
    next?.querySelector<HTMLElement>('h2[tabindex], input')?.focus()
  }
</script>

<svelte:document
  onfocusin={({ target }) => (heldFocus = card?.contains(target as Node) ?? false)}
/>

<article class="card" class:follows bind:this={card}>
  <div class="row head">
    <span class="tile"><Icon name={job.summary?.icon ?? 'save'} /></span>
    <div class="grow">
      {#if direction}<p class="label" data-testid="direction"><bdi>{direction}</bdi></p>{/if}
      <h2 tabindex="-1" bind:this={heading}>
        <Name text={job.summary?.title ?? t.incoming} />
      </h2>
      {#if job.summary}<p class="small">{job.summary.caption}</p>{/if}
    </div>
    {#if job.over}
      <button type="button" class="button quiet square" title={t.dismiss} onclick={dismiss}>
        <Icon name="cross" /><span class="unseen">{t.dismiss}</span>
      </button>
    {/if}
  </div>
  {@render children()}
</article>

<style>
  .head {
    gap: var(--space-3);
    padding: var(--inset) var(--inset) var(--space-4);
  }

  .tile {
    background: var(--water);
    border-radius: var(--round-s);
    color: var(--sea);
    display: grid;
    flex: none;
    font-size: var(--text-l);
    height: var(--control);
    place-items: center;
    width: var(--control);
  }

  h2 {
    overflow: hidden;
    scroll-margin-top: 6rem;
  }

  .tile,
  button {
    align-self: start;
  }

  button {
    margin-inline-end: calc(-1 * var(--space-2));
  }

  .card > :global(.part) {
    padding: 0 var(--inset) var(--space-4);
  }
</style>
