<script lang="ts">
  import type { Snippet } from 'svelte'
  import Icon from './Icon.svelte'

  interface Props {
    label: string
    /** Shown on the same line as the toggle. */
    beside?: Snippet
    children: Snippet
  }

  const { label, beside, children }: Props = $props()
  let open = $state(false)
</script>

<div>
  <div class="row line">
    <div class="row wrap grow">{@render beside?.()}</div>
    <button type="button" class="button quiet" aria-expanded={open} onclick={() => (open = !open)}>
      {label}
      <Icon name="chevron" />
    </button>
  </div>
  {#if open}
    <div class="body">{@render children()}</div>
  {/if}
</div>

<style>
  .line {
    align-items: end;
  }

  .line > div {
    min-height: var(--control);
  }

  button {
    gap: var(--space-1);
    margin-inline-end: calc(-1 * var(--space-2));
    padding-inline: var(--space-2) !important;
  }

  button :global(svg) {
    font-size: 0.8em;
    rotate: 90deg;
  }

  [aria-expanded='true'] :global(svg) {
    rotate: -90deg;
  }

  .body {
    padding-block: var(--space-2);
  }
</style>
