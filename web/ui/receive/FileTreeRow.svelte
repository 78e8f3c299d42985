<script lang="ts">
  import type { Snippet } from 'svelte'
  import { inert } from '../../../shared/names.ts'
  import Icon from '../parts/Icon.svelte'
  import Name from '../parts/Name.svelte'
  import type { Branch, Selection } from '../state/selection.svelte.ts'
  import { formatSize } from '../text/format.ts'
  import { t } from '../text/language.ts'

  /** Deeper folders start closed, and are indented no further. */
  const DEEP = 5

  interface Props {
    selection: Selection
    branch: Branch
    unfolded: boolean
    /** What a folder holds. */
    children: Snippet
  }

  const { selection, branch, unfolded, children }: Props = $props()

  const { leaves, depth } = $derived(branch)
  const entry = $derived(selection.offer.entries[leaves[0] ?? 0])
  const planned = $derived(selection.offer.names[leaves[0] ?? 0])
  const isLeaf = $derived(planned?.path.length === depth + 1)
  const name = $derived(inert(branch.name))
  const ticked = $derived(selection.tally(branch).ticked)
  const bytes = $derived(
    leaves.reduce((sum, index) => sum + (selection.offer.entries[index]?.size ?? NaN), 0),
  )

  let open = $derived(unfolded && depth < DEEP)
</script>

<li>
  <div class="row">
    <label class="check grow">
      <input
        type="checkbox"
        data-testid={isLeaf ? 'entry' : 'entry-folder'}
        checked={ticked === leaves.length}
        indeterminate={ticked > 0 && ticked < leaves.length}
        onchange={({ currentTarget }) => selection.set(branch, currentTarget.checked)}
      />
      {#if !isLeaf || entry?.kind === 'folder'}<Icon name="folder" />{/if}
      <span class="grow name">
        <Name text={name} />
        {#if isLeaf && planned?.renamed && entry}
          <span class="was">{t.renamedFrom} <Name text={inert(entry.path.join('/'))} /></span>
        {/if}
      </span>
    </label>
    {#if !isLeaf}
      <button
        type="button"
        class="button quiet"
        aria-expanded={open}
        aria-label={t.contents(name)}
        onclick={() => (open = !open)}
      >
        <Icon name="chevron" />
      </button>
    {/if}
    {#if !Number.isNaN(bytes) && (entry?.kind !== 'folder' || !isLeaf)}
      <span class="small size">{formatSize(bytes)}</span>
    {/if}
  </div>
  {#if !isLeaf && open}
    <div class:indented={depth < DEEP}>{@render children()}</div>
  {/if}
</li>

<style>
  .name {
    overflow: hidden;
    padding-block: var(--space-1);
  }

  .check :global(svg) {
    color: var(--sea);
  }

  .was {
    color: var(--warn);
    display: block;
  }

  .size {
    flex: none;
    font-variant-numeric: tabular-nums;
  }

  .button.quiet {
    min-height: 2rem;
    padding: 0;
    width: 2rem;
  }

  [aria-expanded='true'] :global(svg) {
    rotate: 90deg;
  }

  .indented {
    border-inline-start: 1px solid var(--line);
    margin-inline-start: var(--space-2);
    padding-inline-start: var(--space-2);
  }
</style>
