<script lang="ts">
  const LONG = 64
  /** The end of a name says what kind of file it is, so it is never the part that is cut. */
  const END = 12

  /** `text` has been through `inert`. */
  const { text }: { text: string } = $props()

  const characters = $derived([...text])
</script>

{#if characters.length > LONG}
  <bdi title={text}>
    <span>{characters.slice(0, -END).join('')}</span>{characters.slice(-END).join('')}
  </bdi>
{:else}
  <bdi>{text}</bdi>
{/if}

<style>
  span {
    display: inline-block;
    max-width: 100%;
    overflow: hidden;
    text-overflow: ellipsis;
    vertical-align: bottom;
    white-space: pre;
  }
</style>
