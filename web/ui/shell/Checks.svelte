<script lang="ts">
  import type { ErrorCode } from '../../../shared/errors.ts'
  import Icon from '../parts/Icon.svelte'
  import Spinner from '../parts/Spinner.svelte'
  import { connection } from '../state/connection.svelte.ts'
  import { t } from '../text/language.ts'

  /** In the order that a connection passes them. */
  const STEPS = ['gateway', 'socket', 'dht'] as const
  /** Any other error is a gateway's refusal of the socket. */
  const FAILING_STEP: Partial<Record<ErrorCode, number>> = {
    'gateway-unreachable': 0,
    'connection-lost': 0,
    'dht-unreachable': 2,
  }
  const ICONS = { passed: 'tick', failed: 'cross', unknown: 'dash' } as const

  function verdictOf(step: number): keyof typeof ICONS {
    const { state, error } = connection.status
    if (!error) return state === 'online' ? 'passed' : 'unknown'
    const failing = FAILING_STEP[error.code] ?? 1
    return step < failing ? 'passed' : step === failing ? 'failed' : 'unknown'
  }
</script>

<ul class="stack tight">
  {#each STEPS as step, index (step)}
    {@const verdict = verdictOf(index)}
    <li class="row {verdict}" data-testid="check-{step}" data-verdict={verdict}>
      <Icon name={ICONS[verdict]} />
      <span class="grow">{t.checks[step]}</span>
      <span>{t.verdicts[verdict]}</span>
    </li>
  {/each}
</ul>
<button type="button" class="button" onclick={() => connection.send({ type: 'nudge' })}>
  {t.checkAgain}
  {#if connection.status.state === 'connecting'}<Spinner />{/if}
</button>

<style>
  li {
    color: var(--muted);
    font-size: var(--text-s);
  }

  .grow {
    color: var(--ink);
  }

  .passed {
    color: var(--good);
  }

  .failed {
    color: var(--bad);
    font-weight: 600;
  }

  button {
    align-self: start;
  }
</style>
