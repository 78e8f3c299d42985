<script lang="ts">
  import type { Snippet } from 'svelte'
  import type { ErrorCode } from '../../../shared/errors.ts'
  import type { TransferStatus } from '../../../shared/transfer/status.ts'
  import { connection } from '../state/connection.svelte.ts'
  import { stateOf } from '../state/narration.ts'
  import { fractionOf, isOver, type Side } from '../state/transfer.ts'
  import { formatDuration, formatPercent, formatSize, formatSpeed } from '../text/format.ts'
  import { t } from '../text/language.ts'
  import ProgressBar from './ProgressBar.svelte'
  import Disclosure from './Disclosure.svelte'
  import Facts from './Facts.svelte'
  import Icon from './Icon.svelte'
  import Notice from './Notice.svelte'
  import Problem from './Problem.svelte'
  import Spinner from './Spinner.svelte'

  interface Props {
    status: TransferStatus
    side: Side
    /** Tells one of several receivers from the others. */
    who?: string
    /** What the page is waiting for, in place of the name of the state. */
    caption?: string
    /** The children say what the error is. */
    explained?: boolean
    children?: Snippet
    actions?: Snippet
  }

  const { status, side, who, caption, explained, children, actions }: Props = $props()
  const { state, progress, error, checkPhrase } = $derived(status)

  const path = $derived(status.path ?? 'relay')
  const fraction = $derived(fractionOf(progress))
  const moving = $derived(state === 'transferring' || state === 'reconnecting')
  const spinning = $derived(
    caption !== undefined ||
      (state === 'waiting' && side === 'receiving') ||
      state === 'reconnecting' ||
      (moving && status.checking) ||
      (state === 'connecting' && !checkPhrase) ||
      (moving && fraction === null),
  )
  const amount = $derived(
    progress.total === null
      ? formatSize(progress.bytes)
      : t.amount(formatSize(progress.bytes), formatSize(progress.total)),
  )

  /** What the person did themselves is told, but is no error. */
  const ownDeeds: Partial<Record<ErrorCode, string>> = $derived({
    cancelled: t.youCancelled,
    ...(side === 'receiving' ? { declined: t.youDeclined } : { 'not-approved': t.youRefused }),
  })
  const ownDeed = $derived(error && ownDeeds[error.code])
</script>

<div
  class="stack transfer"
  data-testid="transfer"
  data-state={state}
  data-path={path}
  data-bytes={progress.bytes}
  data-wire-bytes={status.wireBytes}
>
  <div class="stack tight">
    <p class="row state {state}">
      {#if spinning}
        <Spinner />
      {:else if isOver(status)}
        <Icon name={state === 'done' ? 'tick' : 'barred'} />
      {:else if !moving}
        <span class="beacon"></span>
      {/if}
      <span class="grow">
        {#if who}<span class="who">{who} ·</span>{/if}
        {caption ?? stateOf(status, side)}
      </span>
      {#if moving && fraction !== null}<span>{formatPercent(fraction)}</span>{/if}
    </p>
    {#if moving || (state === 'done' && !who)}
      <ProgressBar {status} />
    {/if}
    {#if moving}
      <p class="row wrap small figures">
        <span class="amount">{amount}</span>
        {#if state === 'transferring' && !status.checking && progress.bytesPerSecond > 0}
          <span>
            {formatSpeed(progress.bytesPerSecond)}
            {#if progress.secondsLeft !== null}
              · {t.timeLeft(formatDuration(progress.secondsLeft))}
            {/if}
          </span>
        {/if}
      </p>
    {/if}
  </div>

  {#if checkPhrase && state === 'connecting'}
    <div class="well phrase">
      <p class="words" data-testid="check-phrase" translate="no">{checkPhrase}</p>
      <p class="small">{side === 'sending' ? t.approvePrompt : t.approvalWait}</p>
    </div>
    {#if status.replacing}<Notice testid="replacing">{t.replacing}</Notice>{/if}
    {#if status.weakPhrase}<Notice tone="warn" testid="weak-phrase">{t.weakPhrase}</Notice>{/if}
  {/if}

  {#if error && !explained && !ownDeed && !connection.explains(error)}
    <Problem {error} />
  {/if}

  {@render children?.()}

  <Disclosure label={t.details}>
    {#snippet beside()}
      {#if ownDeed}<p class="small">{ownDeed}</p>{/if}
      {@render actions?.()}
    {/snippet}
    <Facts
      facts={[
        [t.peerKey, status.peer],
        [t.path, moving || state === 'done' ? t.paths[path] : undefined],
        [t.gateway, connection.addresses.gateway],
        [t.network, connection.status.kind && t.networks[connection.status.kind]],
        [t.fileHash, status.hash],
      ]}
    />
    {#if connection.direct !== undefined}
      <div class="stack tight direct">
        <label class="check">
          <input
            type="checkbox"
            data-testid="allow-direct"
            checked={connection.direct}
            onchange={({ currentTarget }) => connection.setDirect(currentTarget.checked)}
          />
          {t.allowDirect}
        </label>
        <p class="small">{t.directShows}</p>
      </div>
    {/if}
  </Disclosure>
</div>

<style>
  .state {
    font-weight: 600;
  }

  .state,
  .figures {
    font-variant-numeric: tabular-nums;
  }

  .done {
    color: var(--good);
  }

  .failed,
  .who {
    color: var(--muted);
  }

  .beacon {
    background: var(--cargo);
    border-radius: 50%;
    box-shadow: 0 0 0 3px color-mix(in srgb, var(--cargo) 25%, transparent);
    flex: none;
    height: 0.5rem;
    margin-inline: var(--space-1);
    width: 0.5rem;
  }

  .figures {
    justify-content: space-between;
    row-gap: 0;
  }

  .direct {
    margin-top: var(--space-2);
  }

  .phrase {
    text-align: center;
  }

  .words {
    font-size: var(--text-xl);
    font-weight: 650;
  }
</style>
