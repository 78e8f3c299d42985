<script lang="ts">
  import Grid from '../parts/Grid.svelte'
  import Icon from '../parts/Icon.svelte'
  import Picture from '../parts/Picture.svelte'
  import type { Receive } from '../state/receive.svelte.ts'
  import type { Selection } from '../state/selection.svelte.ts'

  interface Props {
    receive: Receive
    selection: Selection
    /** Indexes of entries. */
    pictures: number[]
  }

  const { receive, selection, pictures }: Props = $props()
  const several = $derived(selection.root.leaves.length > 1)
</script>

<Grid tiles={pictures} rows={2.45}>
  {#snippet tile(index)}
    {@const name = selection.offer.names[index]!.path.at(-1)!}
    {@const ticked = selection.has(index)}
    {#if several}
      <button
        type="button"
        class="whole"
        aria-pressed={ticked}
        onclick={() => selection.set({ leaves: [index] }, !ticked)}
      >
        <Picture {name} jpeg={receive.thumbnails.get(index)} />
        <span class="corner">
          {#if ticked}<Icon name="tick" />{/if}
        </span>
      </button>
    {:else}
      <Picture {name} jpeg={receive.thumbnails.get(index)} />
    {/if}
  {/snippet}
</Grid>

<style>
  [aria-pressed='false'] :global(img) {
    opacity: 0.35;
  }
</style>
