<!-- A link with the ways to pass it on: copying, the share sheet and a QR code. -->
<script lang="ts">
  import type { Snippet } from 'svelte'
  import { ignore } from '../../../shared/async.ts'
  import CopyButton from '../parts/CopyButton.svelte'
  import Icon from '../parts/Icon.svelte'
  import Notice from '../parts/Notice.svelte'
  import { reachOf } from '../state/address.ts'
  import { t } from '../text/language.ts'

  interface Props {
    link: string
    /** Of the link and its QR code, before `-link` and `-qr`. */
    testid: string
    /** Goes under the buttons. */
    children: Snippet
  }

  const { link, testid, children }: Props = $props()

  const reach = $derived(reachOf(link))
  const canShare = typeof navigator.share === 'function'
</script>

<div class="invite">
  <div class="stack words">
    <div class="stack tight">
      <p class="label">{t.link}</p>
      <code class="well link" data-testid="{testid}-link" translate="no">{link}</code>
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
    {@render children()}
  </div>
  <div class="qr">
    {#await import('./qr.ts') then { drawQr }}
      {@const { size, path } = drawQr(link)}
      <svg viewBox="0 0 {size} {size}" role="img" aria-label={t.qr} data-testid="{testid}-qr">
        <path d={path} />
      </svg>
    {:catch}
      <p class="small inset">{t.pageIncomplete}</p>
    {/await}
  </div>
</div>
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
