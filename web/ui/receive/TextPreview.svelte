<script lang="ts">
  import { inert } from '../../../shared/names.ts'
  import { t } from '../text/language.ts'

  const MAX_SHOWN = 10_000

  const { text, testid = 'received-text' }: { text: string; testid?: string } = $props()

  const shown = $derived(
    text
      .slice(0, MAX_SHOWN)
      .replace(/\r\n?/g, '\n')
      .replace(/[^\n\t]+/g, (run) => inert(run)),
  )
</script>

<!-- svelte-ignore a11y_no_noninteractive_tabindex (it scrolls, so the keyboard must reach it) -->
<pre class="well" dir="auto" tabindex="0" data-testid={testid}>{shown}</pre>
{#if text.length > MAX_SHOWN}<p class="small">{t.previewCut}</p>{/if}

<style>
  pre {
    max-height: 18rem;
    overflow-y: auto;
  }
</style>
