<script lang="ts">
  /** Pairs of a name and a value. Those without a value are left out. */
  const { facts }: { facts: [string, string | undefined][] } = $props()
</script>

<dl class="well">
  {#each facts as [name, value] (name)}
    {#if value !== undefined}
      <dt class="label">{name}</dt>
      <dd><code><bdi>{value}</bdi></code></dd>
    {/if}
  {/each}
</dl>

<style>
  dd {
    word-break: break-all;
  }

  dd:not(:last-of-type) {
    margin-bottom: var(--space-2);
  }

  @media (min-width: 36rem) {
    dl {
      align-items: baseline;
      column-gap: var(--space-4);
      display: grid;
      grid-template-columns: max-content 1fr;
    }
  }
</style>
