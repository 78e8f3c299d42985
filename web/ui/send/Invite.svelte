<script lang="ts">
  import { ignore } from '../../../shared/async.ts'
  import { MAX_CODE_ATTEMPTS } from '../../../shared/limits.ts'
  import Command from '../parts/Command.svelte'
  import CopyButton from '../parts/CopyButton.svelte'
  import Icon from '../parts/Icon.svelte'
  import Notice from '../parts/Notice.svelte'
  import Problem from '../parts/Problem.svelte'
  import { reachOf } from '../state/address.ts'
  import type { Share } from '../state/share.svelte.ts'
  import { t } from '../text/language.ts'
  import ComeBack from './ComeBack.svelte'
  import Copy from './Copy.svelte'
  import LeaveForm from './LeaveForm.svelte'
  import Several from './Several.svelte'

  const { share }: { share: Share } = $props()

  const link = $derived(share.link)
  const { code, failedAttempts, earlier } = $derived(share.status)
  const open = $derived(share.topic !== undefined)
  const codeClosed = $derived(failedAttempts >= MAX_CODE_ATTEMPTS)
  const reach = $derived(reachOf(link))
  const place = $derived(link.replace(/^https:\/\/|\/?#.*/g, ''))
  const canShare = typeof navigator.share === 'function'
</script>

{#if open}<Notice tone="warn">{t.openWarning}</Notice>{/if}
{#if earlier}
  <Notice tone={earlier === 'revived' ? 'warn' : 'plain'} testid="earlier">
    {t.earlier[earlier]}
  </Notice>
{/if}
<div class="invite">
  <div class="stack words">
    <div class="stack tight">
      <p class="label">{t.link}</p>
      <code class="well link" data-testid="share-link" translate="no">{link}</code>
    </div>
    <div class="row wrap ways">
      <CopyButton text={link} label={t.copyLink} look="primary" />
      {#if canShare}
        <button
          type="button"
          class="button"
          onclick={() => navigator.share({ url: link }).catch(ignore)}
        >
          <Icon name="share" />{t.shareSheet}
        </button>
      {/if}
    </div>
    {#if share.copy}
      <Copy {share} copy={share.copy} />
    {:else}
      <ComeBack mayLeave={share.terms !== undefined} />
      <Several rules={share.rules} onchange={(rules) => share.setRules(rules)} />
      {#if share.terms}<LeaveForm {share} terms={share.terms} />{/if}
    {/if}
    <div class="spoken">
      <p class="label">{open ? t.openTopic : t.code}</p>
      <div class="row">
        <p class="grow" class:code={!open} class:closed={codeClosed} translate="no" lang="en">
          <code data-testid="share-code">{code}</code>
        </p>
        {#if !codeClosed}<CopyButton text={code} label={open ? t.copyTopic : t.copyCode} />{/if}
      </div>
      {#if !open && !codeClosed}
        <p class="small" data-testid="code-place">{t.typeAt} <b translate="no">{place}</b></p>
        {#if share.copy}<p class="small" data-testid="code-needs-page">{t.codeNeedsPage}</p>{/if}
      {/if}
    </div>
  </div>
  <div class="qr">
    {#await import('./qr.ts') then { drawQr }}
      {@const { size, path } = drawQr(link)}
      <svg viewBox="0 0 {size} {size}" role="img" aria-label={t.qr} data-testid="share-qr">
        <path d={path} />
      </svg>
    {:catch}
      <p class="small inset">{t.pageIncomplete}</p>
    {/await}
  </div>
</div>

{#if open}
  <Command end="recv" topic={share.topic || code} />
{/if}
{#if codeClosed}
  <Problem error={{ code: 'code-closed' }} />
{:else if failedAttempts > 0}
  <Notice tone="warn" testid="wrong-tries">{t.wrongTries(failedAttempts)}</Notice>
{/if}
{#if reach !== 'anywhere'}
  <Notice testid="reach">{reach === 'device' ? t.onlyThisDevice : t.onlyThisNetwork}</Notice>
{/if}

<style>
  .invite {
    align-items: center;
    display: flex;
    flex-wrap: wrap;
    gap: var(--space-3) var(--space-5);
    justify-content: center;
  }

  .words {
    flex: 1 1 19rem;
    gap: var(--space-2);
  }

  .link {
    font-size: 0.8125rem;
    user-select: all;
    word-break: break-all;
  }

  .ways > :global(*) {
    flex-grow: 1;
  }

  .spoken {
    margin-top: var(--space-2);
  }

  .spoken .row {
    margin-inline-end: calc(-1 * var(--space-2));
  }

  .code {
    padding-block: var(--space-1);
    text-wrap: balance;
  }

  .code code {
    font: 650 var(--text-xl) / 1.25 var(--sans);
    letter-spacing: -0.015em;
    user-select: all;
  }

  .closed {
    color: var(--muted);
    text-decoration: line-through;
  }

  /* Scanners need dark on light, whatever the theme. */
  .qr {
    height: 11.5rem;
    width: 11.5rem;
  }

  svg {
    background: white;
    border: 1px solid var(--line);
    border-radius: var(--round-s);
    display: block;
    fill: var(--qr);
    forced-color-adjust: none;
    shape-rendering: crispEdges;
  }
</style>
