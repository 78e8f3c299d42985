<!-- The card of each share and receive. The first screen has none, so this loads behind it. -->
<script lang="ts">
  import ReceiveCard from './receive/ReceiveCard.svelte'
  import ShareCard from './send/ShareCard.svelte'
  import { jobs } from './state/jobs.svelte.ts'
</script>

{#each jobs.all as job (job.id)}
  {#if job.side === 'receiving'}
    <ReceiveCard receive={job} />
  {:else}
    <ShareCard share={job} />
  {/if}
{/each}
