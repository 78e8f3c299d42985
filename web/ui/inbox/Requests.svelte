<script lang="ts">
  import { inboxes } from '../state/inboxes.svelte.ts'
  import Request from './Request.svelte'
</script>

{#each inboxes.requests as request (request.id)}<Request {request} />{/each}
