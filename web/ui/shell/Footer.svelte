<!-- What only scripts and users of the terminal need stays down here, away from the main buttons. -->
<script lang="ts">
  import { jobs } from '../state/jobs.svelte.ts'
  import { view } from '../state/view.svelte.ts'
  import { connection } from '../state/connection.svelte.ts'
  import { t } from '../text/language.ts'
</script>

<footer class="stack small">
  <p>{connection.status.keeper ? t.footerWithCopies : t.footer}</p>
  <div class="row wrap" role="group" aria-labelledby="for-scripts">
    <span id="for-scripts">{t.forScripts}</span>
    {#if !view.isLookup && jobs.asker === undefined}
      <label class="check">
        <input type="checkbox" data-testid="open-mode" bind:checked={jobs.openMode} />
        {t.openMode}
      </label>
      <label class="check">
        <input type="checkbox" data-testid="receive-open" bind:checked={jobs.inputIsOpen} />
        {t.openReceive}
      </label>
    {/if}
    <button
      type="button"
      class="button quiet"
      aria-current={view.isLookup && 'page'}
      data-testid="nav-lookup"
      onclick={() => view.openLookup()}
    >
      {t.lookup}
    </button>
  </div>
</footer>

<style>
  footer {
    gap: var(--space-5);
    padding: var(--space-5) var(--space-3) var(--space-3);
    text-align: center;
    text-wrap: balance;
  }

  div {
    border-top: 1px solid var(--line);
    gap: 0 var(--space-4);
    justify-content: center;
    padding-top: var(--space-3);
  }

  span {
    flex-basis: 100%;
  }

  @media (max-width: 36rem) {
    div {
      align-items: start;
      flex-direction: column;
      text-align: start;
    }
  }

  span,
  .check,
  .button.quiet {
    color: var(--muted);
    font-size: 0.8125rem;
    font-weight: 400;
  }

  .button.quiet {
    padding-inline: var(--space-1);
    text-decoration: underline;
  }
</style>
