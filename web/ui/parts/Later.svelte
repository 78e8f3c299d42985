<!-- A part of the page that loads only when it is needed, together with the rest of the strings. -->
<script lang="ts" generics="Props extends Record<string, unknown>">
  import type { Component } from 'svelte'
  import { loadRest, t } from '../text/language.ts'
  import Notice from './Notice.svelte'

  interface Own {
    part: Promise<{ default: Component<Props> }>
    props?: Props
    /** Another part says it if loading fails. */
    silent?: boolean
  }

  const { part, props, silent }: Own = $props()
</script>

{#await Promise.all([part, loadRest()]) then [{ default: Part }]}
  <Part {...props!} />
{:catch}
  {#if !silent}<Notice tone="bad">{t.pageIncomplete}</Notice>{/if}
{/await}
