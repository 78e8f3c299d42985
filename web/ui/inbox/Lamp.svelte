<!-- Lit while a device is there. -->
<script lang="ts">
  const { on }: { on: boolean | undefined } = $props()
</script>

<span class:on></span>

<style>
  span {
    border: 1.5px solid var(--edge);
    border-radius: 50%;
    flex: none;
    height: 0.625rem;
    width: 0.625rem;
  }

  .on {
    background: var(--good);
    border-color: var(--good);
  }
</style>
