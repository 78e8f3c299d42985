<script lang="ts">
  import Notice from '../parts/Notice.svelte'
  import Problem from '../parts/Problem.svelte'
  import { connection } from '../state/connection.svelte.ts'
  import { t } from '../text/language.ts'
  import Checks from './Checks.svelte'

  let token = $state('')

  const { problem } = $derived(connection)
  const { gateway } = $derived(connection.addresses)
  /** A password manager goes by the page's site, and must not fill in a token for another. */
  const own = $derived(new URL(gateway).origin === location.origin)

  function onsubmit(event: SubmitEvent): void {
    event.preventDefault()
    connection.unlock(token.trim())
    token = ''
  }
</script>

{#if connection.badConfig}
  <div class="card inset"><Notice tone="bad">{t.badConfig}</Notice></div>
{:else if problem?.code === 'token-required'}
  <form class="card inset stack" {onsubmit}>
    <Notice tone="bad">{connection.hasToken ? t.tokenRefused : t.errors[problem.code]}</Notice>
    <p class="small" id="token-gateway" data-testid="token-gateway">
      {t.tokenGoesTo} <strong translate="no">{gateway}</strong>
    </p>
    <div class="row">
      <input
        class="field"
        type="password"
        required
        autocomplete={own ? 'current-password' : 'new-password'}
        aria-describedby="token-gateway"
        aria-label={t.token}
        placeholder={t.token}
        data-testid="token-input"
        bind:value={token}
        {@attach (field) => field.focus()}
      />
      <button class="button primary" data-testid="token-submit">{t.unlock}</button>
    </div>
  </form>
{:else if problem}
  <div class="card inset stack">
    <Problem error={problem} />
    <Checks />
  </div>
{/if}

<style>
  strong {
    color: var(--ink);
    overflow-wrap: anywhere;
  }
</style>
