import { MESSAGES, type Step, STEP_MESSAGES } from '../../../../shared/errors.ts'
import { counter } from '../plural.ts'

const count = counter('en')

/** Those that can come before the rest has loaded, or keep it from loading. */
export type FirstError =
  | 'bad-invite'
  | 'unknown-word'
  | 'nothing-to-send'
  | 'source-unreadable'
  | 'no-storage'
  | 'connection-lost'
  | 'gateway-unreachable'
  | 'websocket-blocked'
  | 'dht-unreachable'
  | 'token-required'
  | 'origin-refused'
  | 'gateway-draining'
  | 'custodial-refused'
  | 'bad-frame'
  | 'limit-sockets'
  | 'limit-address'
  | 'limit-handshake'

const errors: Record<FirstError, string> = {
  ...MESSAGES,
  'gateway-unreachable':
    'The gateway, the server that connects this page, cannot be reached. Check your connection.',
  'websocket-blocked':
    'The gateway answers, but its WebSocket is blocked. Try another network, or ask its operator to let the Upgrade header through their proxy.',
  'dht-unreachable':
    'The gateway answers, but cannot reach the peer network (DHT). Wait a moment, or tell its operator.',
  'custodial-refused': 'The gateway refused this page’s way of connecting. Reload the page.',
  'bad-frame': 'The gateway could not understand this page. Reload the page.',
}

/** The strings that the first screen may need. Another language is another object of this type. */
export const first = {
  headline: 'Hand someone a file.',
  tagline: 'By a link or four words. Any size, encrypted from end to end.',
  footer: 'No account and no upload: files cross while both of you have the page open.',
  forScripts: 'For scripts and terminals',

  send: 'Send',
  sendMore: 'Send something',
  chooseFiles: 'Choose files',
  chooseFolder: 'Folder',
  writeText: 'Text',
  textToSend: 'Text to send',
  shareText: 'Share text',
  dropHint: 'or drop or paste them anywhere',
  dropNow: 'Drop to share',
  reselect: 'To go on sharing under the same link, choose this again:',

  options: 'Options',

  openMode: 'Send openly, for anyone to read',
  openReceive: 'Receive something sent openly',
  openOfferWarning: 'Anyone who sees the topic can read this file, or could have sent it.',
  openOneFile:
    'An open topic carries one file at a time. Choose a single file, or share privately.',
  topicHint: 'Any text, or 64 hex digits',

  footerWithCopies:
    'No account. Files cross while both of you have the page open, or you leave a locked copy.',

  receive: 'Receive',
  receiveLabel: 'Got a code or a link?',
  receiveHint: 'Four words or a link',
  completions: 'Matching words',
  scan: 'Scan a QR code',
  didYouMean: (typed: string, word: string) =>
    `“${typed}” is not in the word list. Did you mean “${word}”?`,
  useWord: (word: string) => `Use “${word}”`,

  files: (n: number) => count(n, 'file', 'files'),
  photos: (n: number) => count(n, 'photo', 'photos'),
  videos: (n: number) => count(n, 'video', 'videos'),
  andMore: (name: string, n: number) => `${name} and ${n} more`,
  text: 'Text',
  unknownSize: 'Size unknown',

  gateway: 'Gateway',

  connection: 'Connection',
  connecting: 'Connecting…',
  offline: 'Offline',
  networks: { local: 'Local network', private: 'Private network', public: 'Public network' },
  networkReach: {
    local: 'Shares reach only people who use this gateway.',
    private: 'Shares reach the gateways and terminals of one private network.',
    public: 'Shares reach every gateway and terminal on the public HyperDHT.',
  },
  checks: { gateway: 'Gateway', socket: 'WebSocket', dht: 'Peer network (DHT)' },
  verdicts: { passed: 'Working', failed: 'Not working', unknown: 'Not known yet' },
  checkAgain: 'Check again',
  token: 'Access token',
  tokenGoesTo: 'The token will be sent to',
  unlock: 'Unlock',
  tokenRefused: 'The gateway refused that access token. Check it with whoever runs the gateway.',
  updateReady: 'A new version is ready.',
  update: 'Update now',
  updateWaits: 'The update waits until every share and transfer has ended, in every tab.',
  pageIncomplete: 'Part of the page could not be loaded. Check your connection, then reload.',
  badConfig:
    'This site’s config.json cannot be read, so the page may not connect. Whoever runs the site needs to correct that file.',

  askForFiles: 'Ask for files',
  unsent: 'This was not sent before the page closed. Choose it again:',

  lookup: 'Lookup',

  errors,
  steps: { ...STEP_MESSAGES } as Record<Step, string>,
}

export type First = typeof first
