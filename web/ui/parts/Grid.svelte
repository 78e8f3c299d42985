<!-- Photos and videos as square tiles, which keep their places while the pictures come. -->
<script lang="ts" generics="T">
  import type { Snippet } from 'svelte'
  import { t } from '../text/language.ts'

  interface Props {
    tiles: T[]
    tile: Snippet<[T]>
    /** Rows in sight. The rest scroll, and the cut row shows that. */
    rows: number
  }

  const { tiles, tile, rows }: Props = $props()
</script>

<div class="frame">
  <!-- svelte-ignore a11y_no_noninteractive_tabindex (it scrolls, so the keyboard must reach it) -->
  <ul aria-label={t.pictures} tabindex="0" style:--rows={rows} class:few={tiles.length <= 3}>
    {#each tiles as each (each)}
      <li>{@render tile(each)}</li>
    {/each}
  </ul>
</div>

<style>
  .frame {
    --columns: 4;

    border-radius: var(--round-s);
    container-type: inline-size;
    overflow: hidden;
  }

  ul {
    display: grid;
    gap: 2px;
    grid-auto-rows: max-content;
    grid-template-columns: repeat(var(--columns), 1fr);
    max-height: calc(100cqw / var(--columns) * var(--rows));
    outline-offset: -2px;
    overflow-y: auto;
  }

  .few {
    --columns: 3;
  }

  @media (min-width: 36rem) {
    ul,
    .few {
      --columns: 6;
    }
  }

  li {
    aspect-ratio: 1;
    position: relative;
  }

  li > :global(.whole) {
    background: none;
    border: 0;
    cursor: pointer;
    inset: 0;
    outline-offset: -3px;
    padding: 0;
    position: absolute;
  }

  /* Dark on any photo, and with a larger target than it shows. */
  li :global(.corner) {
    background: radial-gradient(circle at 60% 40%, #000a 0.65rem, transparent 0.7rem);
    border: 0;
    color: white;
    cursor: pointer;
    display: grid;
    font-size: 0.7rem;
    height: 2.25rem;
    inset: 0 0 auto auto;
    outline-offset: -3px;
    padding: 0 0 0.45rem 0.45rem;
    place-items: center;
    position: absolute;
    width: 2.25rem;
  }
</style>
