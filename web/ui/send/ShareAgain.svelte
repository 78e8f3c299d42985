<script lang="ts">
  import { itemsFromFiles } from '../../worker-client/collect-items.ts'
  import { jobs } from '../state/jobs.svelte.ts'
  import type { Share } from '../state/share.svelte.ts'
  import { t } from '../text/language.ts'

  const { share }: { share: Share } = $props()

  /** A browser will not read a file again once it has changed, unless it is chosen again. */
  const stale = $derived(share.status.error?.code.startsWith('source-') === true)
  let input = $state<HTMLInputElement>()

  async function onchange(): Promise<void> {
    if (input?.files?.length) jobs.shareAgain(share, await itemsFromFiles(input.files))
  }
</script>

<button
  type="button"
  class="button"
  data-testid="share-again"
  onclick={() => (stale ? input?.click() : jobs.shareAgain(share))}
>
  {stale ? t.chooseAgain : share.party ? t.retry : t.shareAgain}
</button>
{#if stale}
  <input
    hidden
    type="file"
    multiple={share.topic === undefined}
    webkitdirectory={share.summary.icon === 'folder'}
    bind:this={input}
    {onchange}
  />
{/if}

<style>
  button {
    margin-top: var(--space-2);
    width: 100%;
  }
</style>
