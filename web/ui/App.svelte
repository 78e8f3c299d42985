<script lang="ts">
  import Later from './parts/Later.svelte'
  import ReceivePanel from './receive/ReceivePanel.svelte'
  import DropTarget from './send/DropTarget.svelte'
  import SendPanel from './send/SendPanel.svelte'
  import Footer from './shell/Footer.svelte'
  import Header from './shell/Header.svelte'
  import Installed from './shell/Installed.svelte'
  import Outage from './shell/Outage.svelte'
  import { connection } from './state/connection.svelte.ts'
  import { inboxes } from './state/inboxes.svelte.ts'
  import { jobs } from './state/jobs.svelte.ts'
  import { speaker } from './state/speaker.svelte.ts'
  import { view } from './state/view.svelte.ts'
  import { t } from './text/language.ts'

  /** Files that were received and never saved come first, and stay there once they are. */
  let urgent = $state(false)
  $effect(() => void (urgent ||= jobs.leftovers.some(({ unsaved }) => unsaved)))
  const pastFirstScreen = $derived(jobs.all.length > 0 || connection.started)
  const idle = $derived(
    jobs.all.length + inboxes.requests.length === 0 && !(urgent && jobs.leftovers.length > 0),
  )
</script>

{#snippet leftovers()}
  {#if connection.leftovers.length > 0}
    <Later part={import('./receive/Leftovers.svelte')} />
  {/if}
{/snippet}

<div class="page">
  <Header />
  <main>
    <Installed />
    <Outage />
    {#if view.isLookup}
      <Later part={import('./lookup/LookupView.svelte')} />
    {:else if jobs.asker !== undefined}
      {#key jobs.asker}
        <Later part={import('./inbox/Asked.svelte')} props={{ link: jobs.asker }} />
      {/key}
      <Later part={import('./Cards.svelte')} silent />
    {:else}
      <div class={idle ? 'welcome stack' : 'unseen'}>
        <h1>{t.headline}</h1>
        <p>{t.tagline}</p>
      </div>
      {#if pastFirstScreen}<Later part={import('./Cards.svelte')} />{/if}
      {#if inboxes.requests.length > 0}<Later part={import('./inbox/Requests.svelte')} />{/if}
      {#if urgent}{@render leftovers()}{/if}
      {#if inboxes.devices.length > 0 || inboxes.forgottenBy !== undefined}
        <Later part={import('./inbox/Devices.svelte')} />
      {/if}
      <SendPanel compact={!idle} />
      <ReceivePanel compact={!idle} />
      {#if jobs.left.length > 0}<Later part={import('./send/LeftParcels.svelte')} />{/if}
      {#if !urgent}{@render leftovers()}{/if}
    {/if}
    {#if pastFirstScreen}<Later part={import('./shell/Narrator.svelte')} silent />{/if}
    <div class="unseen" aria-live="polite" aria-relevant="additions" data-testid="narration">
      {#each speaker.lines as { id, text } (id)}
        <p>{text}</p>
      {/each}
    </div>
    <DropTarget />
  </main>
  <Footer />
</div>

<style>
  .page {
    display: flex;
    flex-direction: column;
    margin-inline: auto;
    max-width: var(--column);
    min-height: 100dvh;
    padding-inline: var(--space-3);
  }

  main {
    display: flex;
    flex: 1;
    flex-direction: column;
    gap: var(--space-4);
  }

  .welcome {
    gap: var(--space-2);
    padding-block: clamp(0.25rem, 4vw - 0.5rem, 2rem) clamp(0rem, 2vw - 0.25rem, 0.75rem);
    text-align: center;
  }

  .welcome p {
    color: var(--muted);
    font-size: clamp(1rem, 2.5vw, var(--text-l));
    text-wrap: balance;
  }
</style>
