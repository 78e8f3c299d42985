<script lang="ts">
  import { inert } from '../../../shared/names.ts'
  import Name from '../parts/Name.svelte'
  import Problem from '../parts/Problem.svelte'
  import { connection } from '../state/connection.svelte.ts'
  import { jobs } from '../state/jobs.svelte.ts'
  import { formatMoment, formatSize } from '../text/format.ts'
  import { t } from '../text/language.ts'
</script>

{#if jobs.leftovers.length > 0}
  <section class="card inset stack" aria-labelledby="leftovers">
    <h2 id="leftovers">{t.leftovers}</h2>
    <ul class="stack">
      {#each jobs.leftovers as { key, name, bytes, total, expiresAt, input, spare, savable } (key)}
        <li class="row wrap" data-testid="leftover">
          <div class="what">
            <p><Name text={inert(name)} /></p>
            <p class="small">
              {total === null ? formatSize(bytes) : t.amount(formatSize(bytes), formatSize(total))}
              · {t.expiresAt(formatMoment(expiresAt))}
            </p>
            {#if spare}<p class="small">{t.spareCopy}</p>{/if}
          </div>
          {#if input}
            <button type="button" class="button" onclick={() => jobs.resume(input)}>
              {t.resume}
            </button>
          {:else if savable && !jobs.hasCardFor(key)}
            <button
              type="button"
              class="button"
              onclick={() => connection.send({ type: 'save-leftover', key })}
            >
              {t.saveAgain}
            </button>
          {/if}
          <button
            type="button"
            class="button"
            data-testid="leftover-discard"
            onclick={() => connection.send({ type: 'discard-leftover', key })}
          >
            {t.discard}
          </button>
        </li>
      {/each}
    </ul>
    {#if connection.leftoverProblem}<Problem error={connection.leftoverProblem} />{/if}
  </section>
{/if}

<style>
  .what {
    flex: 1 1 16rem;
  }
</style>
