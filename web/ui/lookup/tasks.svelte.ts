import type { ErrorInfo } from '../../../shared/errors.ts'
import type { Report } from '../../worker/messages.ts'
import { connection, type JobReport, type Task } from '../state/connection.svelte.ts'

type ReportOf<Type> = Extract<Report, { type: Type }>

export class Lookup implements Task {
  readonly id = connection.open(this)
  result = $state.raw<ReportOf<'lookup'>>()
  error = $state.raw<ErrorInfo>()

  constructor(
    readonly topic: string,
    readonly withData: boolean,
  ) {
    this.begin()
  }

  begin(): void {
    if (this.error || this.result?.done) return
    connection.send({ type: 'lookup', id: this.id, topic: this.topic, withData: this.withData })
  }

  take(report: JobReport): void {
    if (report.type === 'lookup') this.result = report
    if (report.type === 'failed') this.error = report.error
  }
}

export class Announcement implements Task {
  readonly id = connection.open(this)
  result = $state.raw<ReportOf<'announced'>>()
  error = $state.raw<ErrorInfo>()

  constructor(readonly request: { topic: string; data?: string; seed?: string }) {
    this.begin()
  }

  begin(): void {
    if (!this.error) connection.send({ type: 'announce', id: this.id, ...this.request })
  }

  take(report: JobReport): void {
    if (report.type === 'announced') this.result = report
    if (report.type === 'failed') this.error = report.error
  }
}

/** Outlives the view, so that an announcement stays up while files are sent. */
export const tasks = new (class {
  lookup = $state.raw<Lookup>()
  announcements = $state.raw<Announcement[]>([])

  lookUp(topic: string, withData: boolean): void {
    if (this.lookup) connection.close(this.lookup.id)
    this.lookup = new Lookup(topic, withData)
  }

  announce(request: Announcement['request']): void {
    for (const failed of this.announcements.filter(({ error }) => error)) this.withdraw(failed)
    this.announcements = [new Announcement(request), ...this.announcements]
  }

  withdraw(announcement: Announcement): void {
    connection.close(announcement.id)
    this.announcements = this.announcements.filter((other) => other !== announcement)
  }
})()
