/** One trial of the race, in the namespace that was made for it. It prints the result as JSON. */
import { startTestnet } from '../../../support/network.ts'
import { Trial } from '../trial.ts'
import { EVENTS } from './events.ts'
import { layOutNetwork } from './namespace.ts'

layOutNetwork()
const [event, entrant, size, profiles] = process.argv.slice(2)
const testnet = await startTestnet()
const trial = new Trial(Number(size), testnet.bootstrap, false, profiles || undefined)
const { bytes, seconds, stolen } = await trial.run(EVENTS[event].entrants[entrant])
console.log(JSON.stringify({ bytes, seconds, stolen }))
process.exit(0)
