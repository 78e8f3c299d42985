<script lang="ts">
  import Notice from '../parts/Notice.svelte'
  import NotifyButton from '../parts/NotifyButton.svelte'
  import { inboxes } from '../state/inboxes.svelte.ts'
  import { t } from '../text/language.ts'
  import Device from './Device.svelte'
</script>

<section class="card inset stack" aria-labelledby="devices">
  <h2 id="devices">{t.devices}</h2>
  {#if inboxes.forgottenBy !== undefined}
    <Notice testid="forgotten-by">
      {t.forgottenBy(inboxes.forgottenBy)}
      {#snippet action()}
        <button type="button" class="button" onclick={() => (inboxes.forgottenBy = undefined)}>
          {t.dismiss}
        </button>
      {/snippet}
    </Notice>
  {/if}
  {#if inboxes.devices.length > 0}
    <ul class="stack">
      {#each inboxes.devices as device (device.id)}<Device {device} />{/each}
    </ul>
    <div class="row wrap">
      <p class="small">{t.devicesHint}</p>
      <NotifyButton />
    </div>
  {/if}
</section>

<style>
  h2 {
    font-size: 1rem;
  }

  ul {
    gap: var(--space-2);
  }

  p {
    flex: 1 1 16rem;
  }
</style>
