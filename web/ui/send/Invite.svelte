<script lang="ts">
  import { MAX_CODE_ATTEMPTS } from '../../../shared/limits.ts'
  import Command from '../parts/Command.svelte'
  import CopyButton from '../parts/CopyButton.svelte'
  import Notice from '../parts/Notice.svelte'
  import Problem from '../parts/Problem.svelte'
  import type { Share } from '../state/share.svelte.ts'
  import { t } from '../text/language.ts'
  import ComeBack from './ComeBack.svelte'
  import Copy from './Copy.svelte'
  import LeaveForm from './LeaveForm.svelte'
  import LinkToPass from './LinkToPass.svelte'
  import Several from './Several.svelte'

  const { share }: { share: Share } = $props()

  const link = $derived(share.link)
  const { code, failedAttempts, earlier } = $derived(share.status)
  const open = $derived(share.topic !== undefined)
  const codeClosed = $derived(failedAttempts >= MAX_CODE_ATTEMPTS)
  const place = $derived(link.replace(/^https:\/\/|\/?#.*/g, ''))
</script>

{#if open}<Notice tone="warn">{t.openWarning}</Notice>{/if}
{#if earlier}
  <Notice tone={earlier === 'revived' ? 'warn' : 'plain'} testid="earlier">
    {t.earlier[earlier]}
  </Notice>
{/if}
<LinkToPass {link} testid="share">
  {#if share.copy}
    <Copy {share} copy={share.copy} />
  {:else}
    <ComeBack>
      {t.comeBack}
      {#if share.terms}{t.orLeave}{/if}
    </ComeBack>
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
</LinkToPass>

{#if open}
  <Command end="recv" topic={share.topic || code} />
{/if}
{#if codeClosed}
  <Problem error={{ code: 'code-closed' }} />
{:else if failedAttempts > 0}
  <Notice tone="warn" testid="wrong-tries">{t.wrongTries(failedAttempts)}</Notice>
{/if}

<style>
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
</style>
