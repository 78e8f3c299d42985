<!-- Fills a tile with a thumbnail, or until there is one with the file's name. -->
<script lang="ts">
  import { mediaKind } from '../../../shared/media.ts'
  import { inert } from '../../../shared/names.ts'
  import Icon from './Icon.svelte'
  import { showing } from './showing.ts'

  interface Props {
    name: string
    jpeg: Blob | null | undefined
    testid?: string
  }

  const { name, jpeg, testid = 'thumbnail' }: Props = $props()

  let broken = $state.raw<Blob | null>()
</script>

<span class="picture" title={inert(name)}>
  {#if jpeg && jpeg !== broken}
    <img
      alt={inert(name)}
      draggable="false"
      data-testid={testid}
      onerror={() => (broken = jpeg)}
      {@attach showing(jpeg)}
    />
  {:else}
    <bdi>{inert(name)}</bdi>
  {/if}
  {#if mediaKind(name) === 'video'}<span class="play"><Icon name="play" /></span>{/if}
</span>

<style>
  .picture {
    background: var(--sunk);
    display: flex;
    inset: 0;
    overflow: hidden;
    position: absolute;
  }

  img {
    height: 100%;
    object-fit: cover;
    width: 100%;
  }

  bdi {
    align-self: end;
    color: var(--muted);
    font-size: 0.75rem;
    overflow: hidden;
    padding: var(--space-1);
    text-overflow: ellipsis;
    white-space: nowrap;
  }

  .play {
    background: #000b;
    border-radius: 50%;
    color: white;
    font-size: 0.7rem;
    inset: var(--space-1) auto auto var(--space-1);
    padding: var(--space-1);
    position: absolute;
  }
</style>
