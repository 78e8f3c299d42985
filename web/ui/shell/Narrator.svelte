<!-- Tells of each transfer's milestones: in the tab's title, aloud, and by notification. -->
<script lang="ts">
  import { notify } from '../../worker-client/notify.ts'
  import { directionOf } from '../inbox/party.ts'
  import { jobs } from '../state/jobs.svelte.ts'
  import { headlineOf, milestoneOf, needsAttention } from '../state/narration.ts'
  import { speaker } from '../state/speaker.svelte.ts'
  import { t } from '../text/language.ts'

  const transfers = $derived(
    jobs.all.flatMap((job) => job.transfers.map((status) => ({ job, status, side: job.side }))),
  )
  const headline = $derived(headlineOf(transfers))

  const told: Record<string, string> = {}
  /** A sender who keeps leaving and coming back rings only once. */
  const rung: Record<number, string> = {}

  $effect(() => {
    for (const { job, status, side } of transfers) {
      const key = `${job.id}/${status.id}`
      const milestone = milestoneOf(status, side)
      if (told[key] === milestone) continue
      told[key] = milestone
      const title = job.summary?.title ?? t.incoming
      speaker.say(`${title}: ${milestone}`)
      if (!needsAttention(status, side) || (job.party && rung[job.id] === milestone)) continue
      rung[job.id] = milestone
      notify(milestone, [directionOf(job), title].filter(Boolean).join(': '), `job-${job.id}`)
    }
  })
</script>

<svelte:head>
  <title>{headline ? `${headline} · Hyperferry` : 'Hyperferry'}</title>
</svelte:head>
