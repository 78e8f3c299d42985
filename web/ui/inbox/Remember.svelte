<!-- One click on each side makes two contacts remembered devices. -->
<script lang="ts">
  import type { Party } from '../../worker/inbox/messages.ts'
  import Icon from '../parts/Icon.svelte'
  import { inboxes } from '../state/inboxes.svelte.ts'
  import { t } from '../text/language.ts'
  import Awaiting from './Awaiting.svelte'
  import { ownName } from './own-name.ts'

  /** With `urged`, remembering is what the person came for. */
  const { party, urged }: { party: Party; urged: boolean } = $props()

  const { agreed, name, problem } = $derived(inboxes.pairings.get(party.id) ?? { agreed: false })
  const device = $derived(inboxes.deviceOf(party))
  const wanted = $derived(name !== undefined)

  let status: HTMLElement

  function remember(): void {
    inboxes.send({ type: 'remember', contact: party.id, name: ownName(navigator.userAgent) })
    status.focus()
  }
</script>

<div class="row wrap">
  {#if !agreed}
    <button
      type="button"
      class="button {wanted || urged ? 'primary' : 'quiet'}"
      data-testid="remember-device"
      onclick={remember}
    >
      <Icon name="device" />{t.rememberDevice}
    </button>
  {/if}
  <p class="small" role="status" tabindex="-1" data-testid="pairing" bind:this={status}>
    {#if device}
      {t.remembered(device.name)}
    {:else if agreed}
      {t.awaitingAgreement}
    {:else}
      {wanted ? t.wantsToRemember : t.rememberHint}
    {/if}
  </p>
</div>
{#if problem && !device}<Awaiting {party} why={problem} />{/if}

<style>
  div {
    row-gap: var(--space-1);
  }

  .button.quiet {
    margin: calc(-1 * var(--space-1)) 0 calc(-1 * var(--space-1)) calc(-1 * var(--space-3));
  }

  p {
    flex: 1 1 14rem;
  }
</style>
