<!-- Files from the system's share menu come with no word of whom they are for. -->
<script lang="ts">
  import { inboxes } from '../state/inboxes.svelte.ts'
  import { jobs } from '../state/jobs.svelte.ts'
  import type { Share } from '../state/share.svelte.ts'
  import { t } from '../text/language.ts'
  import Lamp from './Lamp.svelte'

  const { share }: { share: Share } = $props()
  const id = $props.id()
</script>

{#if inboxes.devices.length > 0}
  <div class="row wrap" role="group" aria-labelledby={id}>
    <p class="label" {id}>{t.orSendTo}</p>
    {#each inboxes.devices as device (device.id)}
      <button
        type="button"
        class="button"
        data-testid="send-to-device"
        onclick={() => jobs.redirect(share, { kind: 'device', id: device.id })}
      >
        <Lamp on={device.present} /><bdi>{device.name}</bdi>
        <span class="unseen">{device.present ? t.present : t.absent}</span>
      </button>
    {/each}
  </div>
{/if}

<style>
  div {
    margin-top: var(--space-2);
  }
</style>
