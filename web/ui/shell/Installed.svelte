<script lang="ts">
  import { onMount } from 'svelte'
  import { startApp } from '../../worker-client/installed-app.ts'
  import Notice from '../parts/Notice.svelte'
  import { jobs } from '../state/jobs.svelte.ts'
  import { t } from '../text/language.ts'

  let apply = $state<() => Promise<boolean>>()
  let refused = $state(false)

  onMount(() =>
    startApp({
      onShared: (items) => void jobs.share(items),
      onUpdate: (ready) => (apply = ready),
    }),
  )
</script>

{#if apply}
  <div class="card" role="status">
    <Notice>
      {refused ? t.updateWaits : t.updateReady}
      {#snippet action()}
        <button
          type="button"
          class="button"
          data-testid="update"
          onclick={async () => (refused = !(await apply?.()))}
        >
          {t.update}
        </button>
      {/snippet}
    </Notice>
  </div>
{/if}

<style>
  .card > :global(.notice) {
    background: none;
    padding: var(--space-4) var(--inset);
  }
</style>
