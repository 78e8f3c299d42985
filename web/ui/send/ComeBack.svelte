<!-- Stands beside the buttons by which a person leaves for another app. -->
<script lang="ts">
  import type { Snippet } from 'svelte'
  import Notice from '../parts/Notice.svelte'
  import NotifyButton from '../parts/NotifyButton.svelte'

  const { children }: { children: Snippet } = $props()
</script>

<Notice tone="warn" testid="come-back">
  {@render children()}
  {#snippet action()}<NotifyButton />{/snippet}
</Notice>
