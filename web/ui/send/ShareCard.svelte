<script lang="ts">
  import type { TransferStatus } from '../../../shared/transfer/status.ts'
  import Awaiting from '../inbox/Awaiting.svelte'
  import OrToDevice from '../inbox/OrToDevice.svelte'
  import Reply from '../inbox/Reply.svelte'
  import Card from '../parts/Card.svelte'
  import Disclosure from '../parts/Disclosure.svelte'
  import Notice from '../parts/Notice.svelte'
  import Problem from '../parts/Problem.svelte'
  import Transfer from '../parts/Transfer.svelte'
  import { connection } from '../state/connection.svelte.ts'
  import type { Share } from '../state/share.svelte.ts'
  import { isOver } from '../state/transfer.ts'
  import { formatMoment } from '../text/format.ts'
  import { t } from '../text/language.ts'
  import Invite from './Invite.svelte'
  import RulesForm from './RulesForm.svelte'
  import ShareAgain from './ShareAgain.svelte'
  import SharedFiles from './SharedFiles.svelte'

  interface Props {
    share: Share
    follows: boolean
    /** The contacts that have a place of their own to be answered from. */
    answered: string[]
  }

  const { share, follows, answered }: Props = $props()

  const { status, transfers, party } = $derived(share)
  const several = $derived(status.policy.downloads !== 1 || transfers.length > 1)
  const left = $derived(share.copy?.state === 'left')
  const busy = $derived(!transfers.every(isOver))
  const unlisted = $derived(
    status.transfers.filter((it) => it.wireBytes > 0 && !transfers.includes(it)).length,
  )
  /** Why the share closed, unless that has been said already. */
  const error = $derived(
    status.error?.code === 'cancelled' ||
      transfers.some((transfer) => transfer.error?.code === status.error?.code)
      ? undefined
      : status.error,
  )

  function captionOf({ state }: TransferStatus): string | undefined {
    if (party && state === 'waiting') return status.awaiting ? t.awaitingThem : t.connecting
    return status.state === 'announcing' ? t.preparing : undefined
  }
</script>

<Card job={share} {follows}>
  {#if !share.over && share.items[0]?.kind !== 'text'}<SharedFiles {share} />{/if}
  <div class="part receivers">
    <!-- A lone row has no key of its own, so that the waiting row becomes the receiver's. -->
    {#each transfers as transfer (transfers.length === 1 || transfer.id)}
      {@const present = status.transfers.length > 0}
      <Transfer
        status={transfer}
        side={share.side}
        who={several && present ? t.receiver(transfer.id) : undefined}
        caption={captionOf(transfer)}
      >
        {#if party}
          {#if status.awaiting && !share.over}<Awaiting {party} why={status.awaiting} />{/if}
        {:else if transfers.length > 1 && transfer.contact && !answered.includes(transfer.contact)}
          <Reply party={{ kind: 'contact', id: transfer.contact }} />
        {:else if !share.over && !several && transfer.state === 'failed'}
          <Notice testid="still-open">{t.stillOpen}</Notice>
        {/if}
        {#snippet actions()}
          {#if transfer.checkPhrase && !isOver(transfer)}
            <button
              type="button"
              class="button primary"
              onclick={() => share.approve(transfer, true)}
            >
              {transfer.replacing ? t.letIn : t.approve}
            </button>
            <button type="button" class="button" onclick={() => share.approve(transfer, false)}>
              {t.refuse}
            </button>
          {:else if !isOver(transfer) && !(left && !present)}
            <button
              type="button"
              class="button"
              data-testid="cancel"
              onclick={() => (several && present ? share.stop(transfer.id) : share.cancel())}
            >
              {several && present ? t.stop : t.cancel}
            </button>
          {:else if transfer.state === 'done'}
            <p class="small">{share.topic === undefined ? t.verified : t.noReceipt}</p>
          {/if}
        {/snippet}
      </Transfer>
    {/each}
    {#if unlisted > 0}<p class="small" data-testid="earlier-tries">
        {t.earlierTries(unlisted)}
      </p>{/if}
    {#if error && !connection.explains(error)}<Problem {error} />{/if}
    {#if share.over && !(party && (!status.error || status.error.code === 'inbox-closed'))}
      <ShareAgain {share} />
    {:else if status.editable && status.transfers.length === 0}
      <OrToDevice {share} />
    {/if}
  </div>

  {#if status.state === 'open' && !party}
    <div class="tear"></div>
    <div class="part stack">
      <Invite {share} />
      {#if !share.copy}
        <Disclosure label={t.options}>
          {#snippet beside()}
            {#if status.transfers.length > 0 && (several || !busy)}
              <button type="button" class="button" onclick={() => share.cancel()}>
                {t.stopSharing}
              </button>
            {/if}
            <p class="small" data-testid="share-term">
              {status.policy.expiresAt === null
                ? t.keepOpen
                : t.expiresAt(formatMoment(status.policy.expiresAt))}
            </p>
          {/snippet}
          <RulesForm
            rules={share.rules}
            open={share.topic !== undefined}
            onchange={(rules) => share.setRules(rules)}
          />
        </Disclosure>
      {:else if !left && status.transfers.length > 0 && (several || !busy)}
        <button type="button" class="button" onclick={() => share.cancel()}>{t.stopSharing}</button>
      {/if}
    </div>
  {/if}
</Card>

<style>
  .receivers > :global(.transfer + .transfer) {
    border-top: 1px solid var(--line);
    margin-top: var(--space-3);
    padding-top: var(--space-3);
  }

  /* The invite is the ticket's stub. */
  .tear {
    border-top: 2px dashed var(--line);
    margin: var(--space-1) var(--space-4) var(--inset);
    position: relative;
  }

  .tear::before,
  .tear::after {
    background: var(--paper);
    border: 1px solid var(--line);
    border-left: 0;
    border-radius: 0 1rem 1rem 0;
    content: '';
    height: 1.25rem;
    left: calc(-1px - var(--space-4));
    position: absolute;
    top: calc(-0.625rem - 1px);
    width: 0.6875rem;
  }

  .tear::after {
    left: auto;
    right: calc(-1px - var(--space-4));
    scale: -1 1;
  }
</style>
