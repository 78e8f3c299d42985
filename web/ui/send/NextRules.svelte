<!-- The rules for the next share. They are folded away on the first screen, so this loads behind it. -->
<script lang="ts">
  import { jobs } from '../state/jobs.svelte.ts'
  import RulesForm from './RulesForm.svelte'
  import Several from './Several.svelte'
</script>

<Several rules={jobs.rules} onchange={(to) => (jobs.rules = to)} />
<RulesForm rules={jobs.rules} open={jobs.openMode} onchange={(to) => (jobs.rules = to)} />
