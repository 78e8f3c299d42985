<script lang="ts">
  import { isHexTopic } from '../../../shared/open/format.ts'
  import Card from '../parts/Card.svelte'
  import Command from '../parts/Command.svelte'
  import CopyButton from '../parts/CopyButton.svelte'
  import Icon from '../parts/Icon.svelte'
  import Notice from '../parts/Notice.svelte'
  import Transfer from '../parts/Transfer.svelte'
  import { connection } from '../state/connection.svelte.ts'
  import { inboxes } from '../state/inboxes.svelte.ts'
  import { jobs } from '../state/jobs.svelte.ts'
  import { isReopenable, isRetryable } from '../state/problems.ts'
  import type { Receive } from '../state/receive.svelte.ts'
  import { t } from '../text/language.ts'
  import Offer from './Offer.svelte'
  import Outcome from './Outcome.svelte'
  import TextPreview from './TextPreview.svelte'

  const { receive, follows }: { receive: Receive; follows: boolean } = $props()

  const { status, selection, saved, text, over, request, party } = $derived(receive)
  const asking = $derived(selection !== undefined && !receive.answered && !over)
  const stranded = $derived(receive.stranded && connection.status.state !== 'online')
  const seeking = $derived(!selection && (!over || status.error?.code === 'no-sender'))
  const topic = $derived(request.open ? request.input : request.input.trim())
  const isOpen = $derived(request.open || isHexTopic(topic) || !!selection?.offer.open)
  const waiting = $derived(
    status.state === 'waiting' &&
      status.error?.step !== 'path' &&
      ['no-sender', 'peer-unreachable'].includes(status.error?.code ?? ''),
  )
  const whyWaiting = $derived(
    status.error?.code === 'no-sender' && !receive.byLink ? t.nobodyByCode : t.senderAway,
  )
</script>

<Card job={receive} {follows}>
  <div class="part">
    <Transfer
      {status}
      side="receiving"
      explained={waiting || !!status.kept}
      caption={stranded ? t.awaitingConnection : undefined}
    >
      {#if asking && selection}
        <Offer {receive} {selection} />
      {:else if seeking && isOpen}
        <Command end="send" {topic} />
      {:else if waiting}
        <Notice tone={whyWaiting === t.senderAway ? 'plain' : 'bad'} testid="sender-away">
          {whyWaiting}
          {#if !receive.byLink && connection.status.keeper}{t.copyNeedsLink}{/if}
        </Notice>
      {:else if status.state === 'done' && receive.isPairing}
        <p data-testid="pairing-code">{t.pairingCode}</p>
      {:else if status.state === 'done' && text !== undefined}
        <TextPreview {text} />
      {:else if status.kept}
        <Notice tone="bad">{t.senderStopped(status.kept.files, status.kept.of)}</Notice>
      {/if}
      {#if status.path === 'keeper' && !over}<p class="small" data-testid="from-copy">
          {t.fromCopy}
        </p>{/if}
      {#if over && saved}<Outcome {receive} {saved} />{/if}
      {#if receive.exposed && !over}<Notice tone="warn" testid="exposed">{t.exposed}</Notice>{/if}

      {#snippet actions()}
        {#if !over && !asking}
          <button
            type="button"
            class="button"
            data-testid="cancel"
            onclick={() => receive.cancel()}
          >
            {t.cancel}
          </button>
        {:else if over && !stranded && status.error && isRetryable(status.error.code)}
          <button type="button" class="button primary" onclick={() => jobs.retry(receive)}>
            {t.retry}
          </button>
        {:else if status.error && isReopenable(status.error.code) && !isOpen && !party}
          <button
            type="button"
            class="button"
            data-testid="reopen"
            onclick={() => jobs.retry(receive)}
          >
            {t.openAgain}
          </button>
        {:else if status.error?.code === 'declined' && party?.kind === 'contact' && !inboxes.dropped.includes(party.id)}
          <button
            type="button"
            class="button"
            data-testid="drop-contact"
            onclick={() => (inboxes.drop(party.id), jobs.cancelWith(party.id))}
          >
            {t.takeNoMore}
          </button>
        {:else if text !== undefined && !receive.isPairing}
          <CopyButton {text} label={t.copyText} look="primary" />
        {:else if asking && !selection?.offer.open}
          <p class="row small"><Icon name="lock" />{t.encrypted}</p>
        {/if}
      {/snippet}
    </Transfer>
  </div>
</Card>
