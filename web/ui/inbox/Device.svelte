<!-- A remembered device: tap it or drop on it to send. -->
<script lang="ts">
  import { onDestroy } from 'svelte'
  import { MAX_DEVICE_NAME } from '../../../shared/limits.ts'
  import type { DeviceView } from '../../worker/inbox/messages.ts'
  import FileButton from '../parts/FileButton.svelte'
  import Icon from '../parts/Icon.svelte'
  import Problem from '../parts/Problem.svelte'
  import SureButton from '../parts/SureButton.svelte'
  import { inboxes } from '../state/inboxes.svelte.ts'
  import { jobs } from '../state/jobs.svelte.ts'
  import { t } from '../text/language.ts'
  import { keepFocus } from './keep-focus.ts'
  import Lamp from './Lamp.svelte'

  const { device }: { device: DeviceView } = $props()
  const { id, name, present = false } = $derived(device)

  let open = $state(false)
  /** Elements of the tile that a drag is inside. */
  let depth = $state(0)
  let leaving = false

  onDestroy(() => void (leaving && keepFocus()))

  function forget(): void {
    leaving = true
    inboxes.send({ type: 'forget', device: id })
  }

  function rename({ currentTarget: field }: { currentTarget: HTMLInputElement }): void {
    inboxes.send({ type: 'rename', device: id, name: field.value })
    field.value = name
  }
</script>

<li
  class="stack"
  data-testid="device"
  data-present={present}
  data-party="device"
  data-id={id}
  ondragenter={() => depth++}
  ondragleave={() => (depth = Math.max(0, depth - 1))}
  ondrop={() => (depth = 0)}
>
  <div class="row">
    <FileButton
      testid="device-input"
      look="tile {depth > 0 ? 'primary' : ''}"
      label="{t.sendTo(name)}, {present ? t.present : t.absent}"
      onchosen={(items) => jobs.share(items, { kind: 'device', id })}
    >
      <Icon name="device" />
      <bdi class="grow">{name}</bdi>
      <span class="row presence"><Lamp on={present} />{present ? t.present : t.absent}</span>
    </FileButton>
    <button
      type="button"
      class="button quiet square"
      aria-expanded={open}
      aria-label={t.deviceOptions(name)}
      data-testid="device-options"
      onclick={() => (open = !open)}
    >
      <Icon name="more" />
    </button>
  </div>
  {#if device.problem}<Problem error={device.problem} />{/if}
  {#if open}
    <div class="well stack">
      <label class="stack tight">
        <span class="label">{t.deviceName}</span>
        <input
          class="field"
          maxlength={MAX_DEVICE_NAME}
          data-testid="device-name"
          value={name}
          onchange={rename}
        />
      </label>
      <label class="check">
        <input
          type="checkbox"
          data-testid="device-unasked"
          checked={device.unasked}
          onchange={({ currentTarget: { checked: unasked } }) =>
            inboxes.send({ type: 'set-unasked', device: id, unasked })}
        />
        {t.acceptUnasked}
      </label>
      <SureButton
        label={t.forgetDevice}
        sure={t.forgetForGood}
        testid="forget-device"
        onsure={forget}
      />
    </div>
  {/if}
</li>

<style>
  li {
    gap: var(--space-2);
  }

  /* Above the veil that a drag draws over the page. */
  li :global(.tile) {
    flex: 1;
    min-height: 3.25rem;
    padding-inline: var(--space-3);
    z-index: 3;
  }

  .presence {
    flex: none;
    font-size: var(--text-s);
    font-weight: 400;
  }

  .square {
    margin-inline-end: calc(-1 * var(--space-2));
  }
</style>
