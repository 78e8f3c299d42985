<!-- The card of each share and receive. The first screen has none, so this loads behind it. -->
<script lang="ts">
  import Reply from './inbox/Reply.svelte'
  import ReceiveCard from './receive/ReceiveCard.svelte'
  import ShareCard from './send/ShareCard.svelte'
  import { jobs } from './state/jobs.svelte.ts'
  import { arrange } from './state/threads.ts'

  const rows = $derived(arrange(jobs.all))
  const answered = $derived(rows.flatMap((row) => ('replyTo' in row ? [row.replyTo.id] : [])))
</script>

{#each rows as row (row.key)}
  {#if 'replyTo' in row}
    <div class="card follows inset"><Reply party={row.replyTo} /></div>
  {:else if row.job.side === 'receiving'}
    <ReceiveCard receive={row.job} follows={row.follows} />
  {:else}
    <ShareCard share={row.job} follows={row.follows} {answered} />
  {/if}
{/each}

<style>
  .inset {
    padding-block: var(--space-3);
  }

  /* The cards of one conversation hang together. */
  :global(.card.follows) {
    border-start-end-radius: 0;
    border-start-start-radius: 0;
    margin-top: calc(-1px - var(--space-4));
  }

  :global(.card:has(+ .follows)) {
    border-end-end-radius: 0;
    border-end-start-radius: 0;
    box-shadow: none;
  }
</style>
