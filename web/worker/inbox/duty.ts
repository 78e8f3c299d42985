/**
 * Picks the one tab of a browser that listens for its devices and requests: the one that came into
 * view last. Tabs agree by heartbeat, since plain HTTP has no Web Locks, and a frozen tab keeps those.
 */
import { onAbort } from '../../../shared/async.ts'

const BEAT_MS = 1500
const SILENCE_MS = 4000

/** The highest rank has the duty. */
type Word<News> = { type: 'beat'; rank: number; news: News } | { type: 'changed' }

export interface DutyEvents<News> {
  /** This tab has been given the duty, or has lost it. */
  onTurn(): void
  /** What the tab on duty tells the others with each beat. */
  news(): News
  onNews(news: News): void
  /** Another tab has changed what is stored. */
  onChanged(): void
}

export class Duty<News> {
  readonly #channel: BroadcastChannel
  readonly #events: DutyEvents<News>
  /** Set while this tab is on duty. */
  #rank: number | undefined
  #highest = 0
  #heardAt = Date.now()
  #visible = false
  /** Set while this tab could serve. */
  #timer: ReturnType<typeof setInterval> | undefined

  constructor(name: string, events: DutyEvents<News>, signal: AbortSignal) {
    this.#events = events
    this.#channel = new BroadcastChannel(name)
    this.#channel.onmessage = ({ data }: MessageEvent<Word<News>>) => this.#hear(data)
    onAbort(signal, () => {
      this.setAble(false)
      this.#channel.close()
    })
  }

  get isOn(): boolean {
    return this.#rank !== undefined
  }

  /** A tab that is not able falls silent, and keeps the duty only until another claims it. */
  setAble(able: boolean): void {
    if (able === (this.#timer !== undefined)) return
    clearInterval(this.#timer)
    this.#timer = able ? setInterval(() => this.#tick(), BEAT_MS) : undefined
    this.#heardAt = Date.now()
    if (this.#visible) this.#claim()
  }

  setVisible(visible: boolean): void {
    this.#visible = visible
    if (visible) this.#claim()
  }

  /** Sends the news now, if this tab is on duty. */
  beat(): void {
    if (this.#rank === undefined || this.#timer === undefined) return
    this.#say({ type: 'beat', rank: this.#rank, news: this.#events.news() })
  }

  sayChanged(): void {
    this.#say({ type: 'changed' })
  }

  #say(word: Word<News>): void {
    this.#channel.postMessage(word)
  }

  #tick(): void {
    if (this.isOn) this.beat()
    else if (Date.now() - this.#heardAt > SILENCE_MS) this.#claim()
  }

  #claim(): void {
    if (this.#timer === undefined) return
    const wasOn = this.isOn
    this.#rank = Math.max(Date.now(), this.#highest) + 1 + Math.random()
    if (!wasOn) this.#events.onTurn()
    this.beat()
  }

  #hear(word: Word<News>): void {
    if (word.type === 'changed') return this.#events.onChanged()
    this.#heardAt = Date.now()
    this.#highest = Math.max(this.#highest, word.rank)
    if (this.#rank !== undefined) {
      if (this.#rank > word.rank && this.#timer !== undefined) return this.beat()
      this.#rank = undefined
      this.#events.onTurn()
    }
    this.#events.onNews(word.news)
  }
}
