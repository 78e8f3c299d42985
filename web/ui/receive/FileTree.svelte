<script lang="ts">
  import type { Branch, Selection } from '../state/selection.svelte.ts'
  import { t } from '../text/language.ts'
  import FileTreeRow from './FileTreeRow.svelte'
  import FileTree from './FileTree.svelte'

  /** Rows drawn at a time, however long the list is. */
  const PAGE = 40

  const { selection, parent }: { selection: Selection; parent: Branch } = $props()

  const children = $derived(selection.children(parent))
  let shown = $state(PAGE)

  // A short offer is shown whole, and a long one down to its first fork.
  const unfolded = $derived(selection.offer.entries.length <= PAGE || children.length === 1)
</script>

<ul>
  {#each children.slice(0, shown) as branch (branch.name)}
    <FileTreeRow {selection} {branch} {unfolded}>
      <FileTree {selection} parent={branch} />
    </FileTreeRow>
  {/each}
  {#if children.length > shown}
    <li>
      <button type="button" class="button quiet" onclick={() => (shown += PAGE)}>
        {t.showMore(children.length - shown)}
      </button>
    </li>
  {/if}
</ul>
