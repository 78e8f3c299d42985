<script lang="ts">
  import Facts from '../parts/Facts.svelte'
  import Mark from '../parts/Mark.svelte'
  import { connection } from '../state/connection.svelte.ts'
  import { t } from '../text/language.ts'
  import Checks from './Checks.svelte'

  let open = $state(false)

  const { state: phase, kind, error } = $derived(connection.status)
  const shown = $derived(error ? 'offline' : phase)
  const name = $derived(shown === 'online' ? t.networks[kind ?? 'private'] : t[shown])
</script>

<header>
  <div class="row bar">
    <p class="row brand" translate="no"><span class="mark"><Mark /></span>Hyperferry</p>
    <button
      type="button"
      class="button quiet pill"
      aria-expanded={open}
      data-testid="connection"
      data-state={shown}
      onclick={() => (open = !open)}
    >
      <span class="lamp {shown}"></span>
      <span class="unseen">{t.connection}:</span>
      <span class="name">{name}</span>
    </button>
  </div>
  {#if open}
    <div class="card inset stack panel">
      <p class="label">{t.connection}</p>
      {#if kind}<p>{t.networkReach[kind]}</p>{/if}
      <Facts facts={[[t.gateway, connection.addresses.gateway]]} />
      <Checks />
    </div>
  {/if}
</header>

<style>
  .bar {
    gap: 0;
    padding-block: clamp(0.5rem, 2vw, 1rem);
  }

  .brand {
    flex: 1 0 auto;
    font-size: var(--text-l);
    font-weight: 700;
    letter-spacing: -0.02em;
    padding-inline-start: var(--space-1);
  }

  .mark {
    margin-top: -0.2em;
    width: 1.75rem;
  }

  .button.pill {
    color: var(--muted);
    flex-shrink: 1;
    font-weight: 500;
    padding-inline: var(--space-2);
  }

  .name {
    overflow: hidden;
    padding-block: var(--space-1);
    text-overflow: ellipsis;
    white-space: nowrap;
  }

  .lamp {
    background: var(--edge);
    border-radius: 50%;
    flex: none;
    height: 0.5rem;
    width: 0.5rem;
  }

  .online {
    background: var(--good);
  }

  .offline {
    background: var(--bad);
  }

  .panel {
    margin-bottom: var(--space-4);
  }
</style>
