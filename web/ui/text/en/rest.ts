import type { ErrorCode } from '../../../../shared/errors.ts'
import { counter } from '../plural.ts'
import type { FirstError } from './first.ts'

const count = counter('en')

type Errors = Record<Exclude<ErrorCode, FirstError>, string>

/** The first part has the plain message of every code, so these are only those that the page words anew. */
const errors: Partial<Errors> = {
  declined: 'The receiver declined, so nothing was sent. Check with them before you try again.',
  'sender-left':
    'The sender has gone away. Ask them to go back to their page, and keep this one open: it goes on by itself.',
  'too-large':
    'This is too large for this browser to save. Open the link in another browser or on a computer.',
  'no-keeper': 'This server keeps no copies. Keep this page open instead.',
  'keeper-unreachable':
    'The server that holds the copy does not answer. Keep this page open: it goes on by itself.',
  'keeper-full':
    'The server has no room for this copy just now. Try again later, or keep this page open.',
  'keeper-token':
    'Leaving a copy here takes the right password. Get it from whoever runs this site.',
  'parcel-too-large':
    'This is more than the server takes in one copy. Keep this page open instead.',
  'parcel-lost': 'The server no longer has the copy. Leave it again, or keep this page open.',
  'bad-peer': 'The other side sent something unexpected, so nothing was kept. Ask them to retry.',
  'over-limit':
    'There are too many files, or a name, a folder path or the text is too long. Send a ZIP instead.',
  usage: 'That cannot be done as asked. Check what you chose or typed.',
}

/** The strings of the parts that load later. Another language is another object of this type. */
export const rest = {
  addFiles: 'Add files',
  remove: (name: string) => `Remove ${name}`,
  undoRemove: 'Put it back',
  tooLateToChange: 'Someone has already accepted, so the files stay as they were.',
  fileRefused:
    'Your phone will not let this page read a file. Choose it again, and sending goes on:',
  notThatFile: 'That is not the same file. If you have changed it, cancel and share it anew:',
  chooseAgain: 'Choose again',
  shareAgain: 'Share again',

  several: 'Allow several receivers',
  forWhom: (n: number | null) =>
    n === null
      ? 'This link is for anyone who has it.'
      : n === 1
        ? 'This link is for one person.'
        : `This link is for ${n} people.`,
  downloadLimit: 'Download limit',
  noLimit: 'None',
  requireApproval: 'Approve each receiver',
  expiry: 'Expires',
  never: 'Never',
  expiresAt: (time: string) => `Expires ${time}`,

  openWarning: 'Anyone who sees the topic, the gateway’s operator included, can read the file.',
  topic: 'Topic',
  topicRandom: 'Leave empty for a random one',
  openTopic: 'Open topic',
  receiveCommand: 'To receive it in a terminal',
  sendCommand: 'To send here from a terminal',

  link: 'Send them this link',
  code: 'Or tell them these words',
  typeAt: 'They type them at',
  comeBack:
    'After you send the link, come back to this page. The files leave from here, and only while it is open.',
  notifyMe: 'Turn on notifications',
  qr: 'QR code of the link',
  copied: 'Copied',
  copyFailed: 'Copy it by hand',
  copyLink: 'Copy link',
  copyCode: 'Copy code',
  copyTopic: 'Copy topic',
  copyCommand: 'Copy command',
  copyText: 'Copy text',
  copyKey: 'Copy key',
  shareSheet: 'Share…',
  onlyThisDevice:
    'This link points at localhost, so it works only on this device. For others, open the page at an address that they can reach.',
  onlyThisNetwork:
    'This link points at a private network, so it works only for people on that network.',
  earlier: {
    revived: 'This is the same link and code as before. Whoever got them then can still use them.',
    replaced:
      'This link and code are new, because the rules are looser than before or the old ones were used up.',
  },
  wrongTries: (n: number) => `A wrong code was tried ${count(n, 'time', 'times')}.`,
  stopSharing: 'Stop sharing',
  stillOpen: 'The link and the words still work, so they can try again.',
  earlierTries: (n: number) => `Earlier tries that got some of the data and then broke off: ${n}.`,
  receiver: (n: number) => `Receiver ${n}`,
  approvePrompt: 'Approve only if the receiver sees the same phrase.',
  approvalWait: 'Tell the sender this phrase, so that they know it is you.',
  weakPhrase:
    'The other side uses an older version, so a matching phrase proves less: someone else who has the link or code could be in between.',
  approve: 'Approve',
  letIn: 'Let them in',
  replacing:
    'The first receiver has left, and the link was opened again, perhaps in another browser. Letting them in gives them that place.',
  refuse: 'Refuse',

  orLeave: 'Or leave a copy, below.',
  leaveTitle: 'Need to go?',
  leaveIntro: (size: string) =>
    `Leave a locked copy on the server, and the same link works after you close this page. The server cannot open it. Up to ${size}.`,
  leaveHowLong: 'Keep it for',
  leaveHowMany: 'For',
  people: (n: number) => count(n, 'person', 'people'),
  anyone: 'Anyone',
  keeperToken: 'Password for leaving copies, from whoever runs this site',
  leaveCopy: 'Leave a copy',
  leaveTooLarge: 'This is more than that. Remove some files, or keep this page open.',
  leaveNeedsNoApproval:
    'You can approve a receiver only while you are here. To leave a copy, turn approval off under Options.',
  leaving: 'Leaving a copy',
  leavingHint:
    'Keep this page open until it says that it is safe to close. The link works already.',
  keeperAway: 'The server that keeps copies does not answer. This goes on by itself when it does.',
  stopLeaving: 'Leave no copy',
  safeToClose: 'It is safe to close this page.',
  keptUntil: (time: string) => `The copy is kept until ${time}.`,
  collected: (n: number, all: number | null) =>
    n === 0 && all === 1
      ? 'Not collected.'
      : all === null
        ? `Collected ${count(n, 'time', 'times')}.`
        : `Collected by ${n} of ${all}.`,
  revoke: 'Revoke link',
  codeNeedsPage: 'The words work only while this page is open. For later, send the link.',
  copyNeedsLink: 'If they have left a copy, ask them for the link: words do not lead to it.',
  fromCopy: 'This comes from the copy that the sender has left.',
  leftParcels: 'Your copies on the server',
  lastKnown: 'The server does not answer, so this may be out of date.',
  leftStates: {
    unfinished: 'Not finished. Choose the same files again to go on.',
    revoking: 'Revoking… The link works until the server has answered.',
    lost: 'The server no longer has it.',
    'share-taken': 'Collected, and then deleted.',
    'share-expired': 'Expired, and deleted.',
    'share-revoked': 'Revoked, and deleted.',
    'share-removed': 'Removed by whoever runs the server.',
  },

  scanHint: 'Point the camera at the code on the sender’s screen.',
  noCamera: 'The camera could not be used. Allow it for this page, or type the four words instead.',
  notOurCode: 'That code is not a Hyperferry link.',
  incoming: 'Incoming share',
  awaitingSender: 'Waiting for the sender',
  senderAway:
    'The sender’s page is not open right now. Phones put it to sleep when another app is in front. Ask them to go back to it, and keep this page open: it goes on by itself.',
  nobodyByCode:
    'Nobody is sharing under these words right now. Check the first two, and ask the sender to have their page open. This page keeps looking; cancel to correct the words.',
  exposed:
    'This link was rewritten on its way to you, so a server has seen the part that should be secret. If the files are sensitive, tell the sender.',
  offerChanged: 'The sender has changed the files. This is what they offer now.',
  encrypted: 'Encrypted end to end',
  accept: 'Accept',
  resume: 'Resume',
  decline: 'Decline',
  openAgain: 'Open it again',
  senderStopped: (kept: number, all: number) =>
    kept === 0
      ? 'The sender cancelled midway, and nothing was kept. Ask them to share again.'
      : `The sender cancelled midway. Files that arrived whole and were kept: ${kept} of ${all}.`,
  saveTo: 'Save to…',
  everything: 'Everything',
  showMore: (n: number) => `Show more (${count(n, 'item', 'items')} left)`,
  contents: (name: string) => `Contents of ${name}`,
  renamedFrom: 'Renamed from',
  renamed: (n: number) => `${count(n, 'name was', 'names were')} changed to be safe to save.`,
  hidden: (n: number) =>
    `${count(n, 'hidden item', 'hidden items')}, which a file manager may not show:`,
  executable: (n: number) => `${count(n, 'file', 'files')} that can run as a program:`,
  held: (size: string) => `${size} is already here.`,
  sizeLimit: (size: string) => `This browser can save up to ${size}.`,
  overLimit: (size: string) =>
    `This browser can save only ${size}. Untick some files, or open the link in another browser or on a computer.`,
  savedTo: {
    file: 'Saved as',
    directory: 'Saved in the folder',
    downloads: 'Handed to your browser’s downloads as',
  },
  checkDownloads: 'If it is not there, save it again before you close this page.',
  noCopy:
    'If it is not there, ask the sender to send it again: it was too large for this page to save twice.',
  saveAgain: 'Save again',
  notSavedYet: 'Not saved to your device yet. This page keeps what arrived for a week.',
  checkGallery: 'Look in your gallery. If something is missing, save it again from here.',
  toGallery: 'Save to gallery',
  toGalleryPart: (from: number, to: number, all: number) =>
    `Save to gallery (${from === to ? from : `${from} to ${to}`} of ${all})`,
  galleryFailed: 'Your phone would not take these for the gallery. Download them instead.',
  download: 'Download',
  downloadZip: 'Download all as one ZIP',
  saveOne: (name: string) => `Download ${name}`,
  viewOne: (name: string) => `View ${name}`,
  preview: 'Preview',
  previewCut: 'Only the beginning is shown.',
  noPreview: 'This browser cannot show this file. Download it to open it.',

  pictures: 'Photos and videos',
  items: (n: number) => count(n, 'item', 'items'),
  amount: (done: string, total: string) => `${done} of ${total}`,
  timeLeft: (time: string) => `${time} left`,
  progress: 'Progress',
  cancel: 'Cancel',
  stop: 'Stop',
  retry: 'Try again',
  dismiss: 'Dismiss',
  close: 'Close',
  preparing: 'Making the link…',
  awaitingConnection: 'Waiting for the connection…',
  keepOpen: 'Keep this page open.',
  checking: 'Checking what was received earlier…',
  needsApproval: 'Waiting for approval',
  sending: {
    waiting: 'Waiting for a receiver',
    connecting: 'Connecting…',
    offered: 'Waiting for them to accept',
    transferring: 'Sending',
    reconnecting: 'Reconnecting…',
    done: 'Delivered',
    failed: 'Not delivered',
  },
  receiving: {
    waiting: 'Looking for the sender…',
    connecting: 'Connecting…',
    offered: 'Offered to you',
    transferring: 'Receiving',
    reconnecting: 'Reconnecting…',
    done: 'Received',
    failed: 'Not received',
  },
  verified: 'It arrived whole.',
  sent: 'Sent',
  noReceipt: 'An open topic gives no receipt. Ask whether it arrived.',
  youCancelled: 'You cancelled this transfer.',
  youDeclined: 'You declined this offer.',
  youRefused: 'You refused this receiver.',

  details: 'Details',
  peerKey: 'Peer key',
  network: 'Network',
  fileHash: 'File hash (BLAKE3)',

  leftovers: 'Still on this device',
  spareCopy:
    'A spare copy, in case saving did not work. It takes up space until it expires; discard it once you have what you need.',
  unsavedCopy: 'You received this earlier, and have not saved it yet.',
  discardUnsaved: 'You have not saved this yet. Discard it for good?',
  partialCopy: 'This arrived only in part.',
  discard: 'Discard',

  requestTitle: 'You are asking for files',
  noteLabel: 'Note for whoever opens the link (optional)',
  noteHint: 'Please send me the photos from Saturday',
  requestHint:
    'Anyone with this link can offer you files, and you decide on each offer. They see nothing of each other.',
  requestComeBack:
    'Files arrive only while this page is open. The link stays good until you close it.',
  closeRequest: 'Close the link',
  closeForGood: 'Close it for good',
  askedTitle: 'Someone is asking you for files',
  theirNote: 'Their note',
  askedHint:
    'What you choose goes only to whoever made this link, encrypted from end to end. Keep this page open until it has arrived.',
  askerAway:
    'Whoever asked does not have their page open right now. Choose your files and keep this page open: they go by themselves when that person is back.',
  somethingElse: 'Send or receive something else',

  sendBack: 'Send them files',
  awaitingThem: 'Waiting for the other side',
  contactAway:
    'Their page is not open right now. This goes on by itself if they go back to it. If they have closed or reloaded it, send a new link.',
  takeNoMore: 'Take no more from them',
  conversationOver: 'To send each other more, use a new link.',
  from: (name: string) => `From ${name}`,
  to: (name: string) => `To ${name}`,
  fromRequest: 'From someone with your link',
  fromOtherSide: 'From them',
  toAsker: 'To whoever asked',
  toOtherSide: 'From you',

  rememberDevice: 'Remember their device',
  rememberHint: 'If you both do, you need no link next time.',
  wantsToRemember: 'They would like to remember this device.',
  awaitingAgreement: 'Now they need to tap the same button on their side.',
  remembered: (name: string) => `Remembered as “${name}”.`,
  pairingCode: 'These words are for remembering a device. Go on below if you expected that.',
  browserOn: (browser: string, system: string) => `${browser} on ${system}`,
  devices: 'Your devices',
  devicesHint: 'Tap a device or drop files on it. They reach you while this page is open.',
  present: 'Here',
  absent: 'Away',
  sendTo: (name: string) => `Send files to ${name}`,
  orSendTo: 'Or send it to',
  deviceAway:
    'That device is not there right now. Open Hyperferry on it and keep this page open: it goes on by itself.',
  deviceOptions: (name: string) => `Options for ${name}`,
  deviceName: 'Name',
  acceptUnasked: 'Accept its files without asking',
  forgetDevice: 'Forget this device',
  forgetForGood: 'Yes, forget it',
  forgottenBy: (name: string) =>
    `“${name}” has forgotten this device, so it is gone from here too.`,

  path: 'Path',
  paths: {
    relay: 'Through the gateway',
    direct: 'Straight between the two devices',
    keeper: 'From the copy on the server',
  },
  allowDirect: 'Go straight to the other device when that is faster',
  directShows: 'The other side then learns this device’s network address.',

  back: 'Send and receive',
  lookupTitle: 'Look up a topic',
  lookupIntro: 'See who has announced a topic on the HyperDHT.',
  resolvedTopic: 'Topic (hex)',
  withData: 'Read each peer’s data',
  lookUp: 'Look up',
  searching: 'Looking…',
  peersFound: (n: number) => `${count(n, 'peer', 'peers')} found`,
  noPeers: 'Nobody has announced this topic.',
  saveNdjson: 'Save as NDJSON',
  publicKey: 'Public key',
  relays: 'Relays',
  directOnly: 'Direct only',
  data: 'Data',
  dataHex: 'Data (hex)',
  notStored: 'Not stored',
  dataError: 'Could not be read:',
  announceTitle: 'Announce a topic',
  announceIntro: 'It stays announced while this page is open. Data is signed in your browser.',
  announceTopic: 'Topic to announce',
  announceData: 'Data (optional, up to 1,000 bytes)',
  announceSeed: 'Seed (optional, gives the same key each time)',
  announce: 'Announce',
  announcing: 'Announcing…',
  announced: 'Announced',
  notAnnounced: 'Not announced',

  errors: errors as Errors,
}

export type Rest = typeof rest
