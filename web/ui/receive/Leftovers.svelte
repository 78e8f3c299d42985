<script lang="ts">
  import { inert } from '../../../shared/names.ts'
  import Name from '../parts/Name.svelte'
  import Problem from '../parts/Problem.svelte'
  import { connection } from '../state/connection.svelte.ts'
  import { jobs } from '../state/jobs.svelte.ts'
  import { formatMoment, formatSize } from '../text/format.ts'
  import { t } from '../text/language.ts'
  import ReceivedFiles from './ReceivedFiles.svelte'

  function discard(key: string, unsaved: boolean): void {
    if (!unsaved || confirm(t.discardUnsaved)) connection.send({ type: 'discard-leftover', key })
  }
</script>

{#if jobs.leftovers.length > 0}
  <section class="card inset stack" aria-labelledby="leftovers">
    <h2 id="leftovers">{t.leftovers}</h2>
    <ul class="stack">
      {#each jobs.leftovers as { key, name, bytes, total, expiresAt, input, spare, savable, unsaved, byTap, contents } (key)}
        <li class="row wrap" data-testid="leftover">
          <div class="what">
            <p><Name text={inert(name)} /></p>
            <p class="small">
              {total === null || spare
                ? formatSize(bytes)
                : t.amount(formatSize(bytes), formatSize(total))}
              · {t.expiresAt(formatMoment(expiresAt))}
            </p>
            <p class="small">{unsaved ? t.unsavedCopy : spare ? t.spareCopy : t.partialCopy}</p>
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
              {unsaved ? t.download : t.saveAgain}
            </button>
          {/if}
          <button
            type="button"
            class="button"
            data-testid="leftover-discard"
            onclick={() => discard(key, unsaved)}
          >
            {t.discard}
          </button>
          {#if byTap && contents}<div class="stack files">
              <ReceivedFiles
                {contents}
                ongallery={() => connection.send({ type: 'saved-leftover', key })}
              />
            </div>{/if}
        </li>
      {/each}
    </ul>
    {#if connection.leftoverProblem}<Problem error={connection.leftoverProblem} />{/if}
  </section>
{/if}

<style>
  .files {
    flex-basis: 100%;
  }

  .what {
    flex: 1 1 16rem;
  }
</style>
