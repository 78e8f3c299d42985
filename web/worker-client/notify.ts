/** System notifications, for when the page is out of sight. */
import { ignore } from '../../shared/async.ts'
import { registration } from './service-worker.ts'

/** `denied` where the browser has none. */
export function notifyPermission(): NotificationPermission {
  return 'Notification' in window && isSecureContext ? Notification.permission : 'denied'
}

/** One with the same `tag` is replaced. Does nothing while the page can be seen. */
export function notify(title: string, body: string, tag: string): void {
  if (!document.hidden || notifyPermission() !== 'granted') return
  const options = { body, tag, icon: './icon-192.png', renotify: true }
  try {
    const shown = new Notification(title, options)
    shown.onclick = () => (focus(), shown.close())
  } catch {
    // A phone shows one only through a service worker.
    registration.then((found) => found?.showNotification(title, options)).catch(ignore)
  }
}
