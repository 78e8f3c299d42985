<!-- A list of files, drawn a page at a time, each with a button of its own. -->
<script lang="ts" generics="T">
  import type { Snippet } from 'svelte'
  import { t } from '../text/language.ts'

  const PAGE = 40

  const { rows, row }: { rows: T[]; row: Snippet<[T]> } = $props()

  let shown = $state(PAGE)
</script>

<!-- svelte-ignore a11y_no_noninteractive_tabindex (it scrolls, so the keyboard must reach it) -->
<ul aria-label={t.files(rows.length)} tabindex="0">
  {#each rows.slice(0, shown) as each (each)}
    <li class="row">{@render row(each)}</li>
  {/each}
  {#if rows.length > shown}
    <li>
      <button type="button" class="button quiet" onclick={() => (shown += PAGE)}>
        {t.showMore(rows.length - shown)}
      </button>
    </li>
  {/if}
</ul>

<style>
  ul {
    border: 1px solid var(--line);
    border-radius: var(--round-s);
    font-size: var(--text-s);
    max-height: 10rem;
    overflow-y: auto;
    padding-inline: var(--space-3) var(--space-1);
    position: relative;
  }

  .row {
    min-height: var(--control);
  }

  .row > :global(.grow) {
    overflow: hidden;
  }

  .row > :global(.small) {
    flex: none;
  }
</style>
