import type { Rest } from '../en/rest.ts'
import { counter } from '../plural.ts'

const count = counter('de')

export const rest: Rest = {
  addFiles: 'Dateien hinzufügen',
  remove: (name) => `${name} entfernen`,
  undoRemove: 'Zurückholen',
  tooLateToChange: 'Jemand hat schon angenommen, deshalb bleiben die Dateien, wie sie waren.',
  fileRefused:
    'Dein Telefon lässt diese Seite eine Datei nicht lesen. Wähle sie erneut, dann geht es weiter:',
  notThatFile:
    'Das ist nicht dieselbe Datei. Falls du sie geändert hast, brich ab und teile sie neu:',
  chooseAgain: 'Erneut auswählen',
  shareAgain: 'Noch einmal teilen',

  several: 'Mehrere Empfänger erlauben',
  forWhom: (n) =>
    n === null
      ? 'Dieser Link gilt für alle, die ihn haben.'
      : n === 1
        ? 'Dieser Link gilt für eine Person.'
        : `Dieser Link gilt für ${n} Personen.`,
  downloadLimit: 'Download-Limit',
  noLimit: 'Keins',
  requireApproval: 'Jeden Empfänger bestätigen',
  expiry: 'Läuft ab',
  never: 'Nie',
  expiresAt: (time) => `Läuft ab: ${time}`,

  openTopic: 'Offenes Thema',
  receiveCommand: 'Im Terminal empfangen',
  sendCommand: 'Vom Terminal hierher senden',

  link: 'Schick diesen Link',
  code: 'Oder nenne diese Wörter',
  typeAt: 'Einzugeben auf',
  comeBack:
    'Komm zu dieser Seite zurück, wenn du den Link verschickt hast. Die Dateien gehen von hier aus, und nur solange sie offen ist.',
  notifyMe: 'Hinweise einschalten',
  qr: 'QR-Code des Links',
  copied: 'Kopiert',
  copyFailed: 'Bitte von Hand kopieren',
  copyLink: 'Link kopieren',
  copyCode: 'Code kopieren',
  copyTopic: 'Thema kopieren',
  copyCommand: 'Befehl kopieren',
  copyText: 'Text kopieren',
  copyKey: 'Schlüssel kopieren',
  shareSheet: 'Teilen…',
  onlyThisDevice:
    'Dieser Link zeigt auf localhost und funktioniert nur auf diesem Gerät. Öffne die Seite unter einer Adresse, die andere erreichen können.',
  onlyThisNetwork: 'Dieser Link zeigt in ein privates Netz und funktioniert nur dort.',
  earlier: {
    revived:
      'Link und Code sind dieselben wie zuvor. Wer sie damals bekam, kann sie weiter nutzen.',
    replaced:
      'Link und Code sind neu, weil die Regeln lockerer sind als zuvor oder die alten aufgebraucht waren.',
  },
  wrongTries: (n) => `${count(n, 'Versuch', 'Versuche')} mit falschem Code.`,
  stopSharing: 'Freigabe beenden',
  stillOpen: 'Der Link und die Wörter gelten weiter, ein neuer Versuch ist also möglich.',
  earlierTries: (n) => `Frühere Versuche, die Daten erhalten und dann abgebrochen haben: ${n}.`,
  receiver: (n) => `Empfänger ${n}`,
  approvePrompt: 'Bestätige nur, wenn der Empfänger dieselben Wörter sieht.',
  approvalWait: 'Nenne dem Absender diese Wörter, damit er weiß, dass du es bist.',
  weakPhrase:
    'Die Gegenseite nutzt eine ältere Version, daher beweisen gleiche Wörter weniger: Jemand, der Link oder Code hat, könnte dazwischen sitzen.',
  approve: 'Bestätigen',
  letIn: 'Hereinlassen',
  replacing:
    'Der erste Empfänger ist weg, und der Link wurde erneut geöffnet, vielleicht in einem anderen Browser. Wer hereingelassen wird, bekommt seinen Platz.',
  refuse: 'Abweisen',

  orLeave: 'Oder hinterlege unten eine Kopie.',
  leaveTitle: 'Du musst los?',
  leaveIntro: (size) =>
    `Hinterlege eine verschlüsselte Kopie auf dem Server. Derselbe Link funktioniert dann auch, wenn du diese Seite schließt. Der Server kann sie nicht öffnen. Bis zu ${size}.`,
  leaveHowLong: 'Aufbewahren für',
  leaveHowMany: 'Für',
  people: (n) => count(n, 'Person', 'Personen'),
  anyone: 'Alle',
  keeperToken: 'Passwort zum Hinterlegen, von den Betreibern dieser Seite',
  leaveCopy: 'Kopie hinterlegen',
  leaveTooLarge: 'Das hier ist mehr. Entferne einige Dateien oder lass diese Seite offen.',
  leaveNeedsNoApproval:
    'Empfänger bestätigen kannst du nur, solange du hier bist. Um eine Kopie zu hinterlegen, schalte das unter Optionen aus.',
  leaving: 'Kopie wird hinterlegt',
  leavingHint:
    'Lass diese Seite offen, bis sie sagt, dass du sie schließen kannst. Der Link funktioniert schon.',
  keeperAway:
    'Der Server für die Kopien antwortet nicht. Sobald er es tut, geht es von selbst weiter.',
  stopLeaving: 'Doch keine Kopie',
  safeToClose: 'Du kannst diese Seite jetzt schließen.',
  keptUntil: (time) => `Die Kopie bleibt bis ${time}.`,
  collected: (n, all) =>
    n === 0 && all === 1
      ? 'Nicht abgeholt.'
      : all === null
        ? `${n}-mal abgeholt.`
        : `Von ${n} von ${all} abgeholt.`,
  revoke: 'Link widerrufen',
  codeNeedsPage:
    'Die Wörter gelten nur, solange diese Seite offen ist. Für später schick den Link.',
  copyNeedsLink:
    'Falls eine Kopie hinterlegt wurde, frag nach dem Link: Die Wörter führen nicht zu ihr.',
  fromCopy: 'Das kommt aus der Kopie, die der Absender hinterlegt hat.',
  leftParcels: 'Deine hinterlegten Kopien',
  lastKnown: 'Der Server antwortet nicht, deshalb ist das vielleicht nicht aktuell.',
  leftStates: {
    unfinished: 'Nicht fertig. Wähle dieselben Dateien erneut, dann geht es weiter.',
    revoking: 'Wird widerrufen… Der Link gilt, bis der Server geantwortet hat.',
    lost: 'Der Server hat sie nicht mehr.',
    'share-taken': 'Abgeholt und danach gelöscht.',
    'share-expired': 'Abgelaufen und gelöscht.',
    'share-revoked': 'Widerrufen und gelöscht.',
    'share-removed': 'Von den Betreibern des Servers entfernt.',
  },

  scanHint: 'Richte die Kamera auf den Code auf dem Bildschirm des Absenders.',
  noCamera:
    'Die Kamera ließ sich nicht nutzen. Erlaube sie für diese Seite oder tippe die vier Wörter ein.',
  notOurCode: 'Dieser Code ist kein Hyperferry-Link.',
  incoming: 'Eingehende Freigabe',
  awaitingSender: 'Warten auf den Absender',
  senderAway:
    'Die Seite des Absenders ist gerade nicht offen. Telefone legen sie schlafen, wenn eine andere App vorn ist. Bitte ihn, zu ihr zurückzukehren, und lass diese Seite offen: Es geht von selbst weiter.',
  nobodyByCode:
    'Unter diesen Wörtern teilt gerade niemand. Prüfe die ersten beiden und bitte den Absender, seine Seite zu öffnen. Diese Seite sucht weiter; brich ab, um die Wörter zu ändern.',
  exposed:
    'Dieser Link wurde unterwegs umgeschrieben, sodass ein Server den Teil gesehen hat, der geheim sein sollte. Sag es dem Absender, falls die Dateien vertraulich sind.',
  offerChanged: 'Der Absender hat die Dateien geändert. Das hier bietet er jetzt an.',
  encrypted: 'Ende-zu-Ende-verschlüsselt',
  accept: 'Annehmen',
  resume: 'Fortsetzen',
  decline: 'Ablehnen',
  openAgain: 'Erneut öffnen',
  senderStopped: (kept, all) =>
    kept === 0
      ? 'Der Absender hat mittendrin aufgehört, und nichts wurde behalten. Bitte ihn, noch einmal zu teilen.'
      : `Der Absender hat mittendrin aufgehört. Vollständig angekommene und behaltene Dateien: ${kept} von ${all}.`,
  saveTo: 'Speichern in…',
  everything: 'Alles',
  showMore: (n) => `Mehr anzeigen (noch ${count(n, 'Eintrag', 'Einträge')})`,
  contents: (name) => `Inhalt von ${name}`,
  renamedFrom: 'Hieß ursprünglich',
  renamed: (n) => `${count(n, 'Name wurde', 'Namen wurden')} zum sicheren Speichern geändert.`,
  hidden: (n) =>
    `${count(n, 'versteckter Eintrag', 'versteckte Einträge')}, im Dateimanager oft unsichtbar:`,
  executable: (n) => `${count(n, 'Datei kann', 'Dateien können')} als Programm laufen:`,
  held: (size) => `Bereits empfangen: ${size}.`,
  sizeLimit: (size) => `Dieser Browser hat Platz für bis zu ${size}.`,
  overLimit: (size) =>
    `Dieser Browser hat nur Platz für ${size}. Wähle Dateien ab oder öffne den Link in einem anderen Browser oder am Computer.`,
  savedTo: {
    file: 'Gespeichert als',
    directory: 'Gespeichert im Ordner',
    downloads: 'An die Downloads deines Browsers übergeben als',
  },
  checkDownloads: 'Fehlt die Datei dort, speichere sie erneut, bevor du diese Seite schließt.',
  noCopy:
    'Fehlt die Datei dort, bitte den Absender, sie erneut zu senden: Sie war zu groß, um sie von hier noch einmal zu speichern.',
  saveAgain: 'Erneut speichern',
  notSavedYet:
    'Noch nicht auf deinem Gerät gespeichert. Diese Seite hebt das Angekommene eine Woche auf.',
  checkGallery: 'Sieh in deiner Galerie nach. Fehlt etwas, speichere es von hier erneut.',
  toGallery: 'In Galerie speichern',
  toGalleryPart: (from, to, all) =>
    `In Galerie speichern (${from === to ? from : `${from} bis ${to}`} von ${all})`,
  galleryFailed:
    'Dein Telefon hat sie nicht für die Galerie angenommen. Lade sie stattdessen herunter.',
  download: 'Herunterladen',
  downloadZip: 'Alles als ein ZIP herunterladen',
  saveOne: (name) => `${name} herunterladen`,
  viewOne: (name) => `${name} ansehen`,
  preview: 'Vorschau',
  previewCut: 'Nur der Anfang wird angezeigt.',
  noPreview: 'Dieser Browser kann diese Datei nicht anzeigen. Lade sie herunter, um sie zu öffnen.',

  pictures: 'Fotos und Videos',
  items: (n) => count(n, 'Eintrag', 'Einträge'),
  amount: (done, total) => `${done} von ${total}`,
  timeLeft: (time) => `noch ${time}`,
  progress: 'Fortschritt',
  cancel: 'Abbrechen',
  stop: 'Stoppen',
  retry: 'Erneut versuchen',
  dismiss: 'Schließen',
  close: 'Schließen',
  preparing: 'Link wird erstellt…',
  awaitingConnection: 'Wartet auf die Verbindung…',
  keepOpen: 'Lass diese Seite offen.',
  checking: 'Früher Empfangenes wird geprüft…',
  needsApproval: 'Wartet auf Bestätigung',
  sending: {
    waiting: 'Wartet auf einen Empfänger',
    connecting: 'Verbindet…',
    offered: 'Wartet auf die Annahme',
    transferring: 'Wird gesendet',
    reconnecting: 'Verbindet neu…',
    done: 'Zugestellt',
    failed: 'Nicht zugestellt',
  },
  receiving: {
    waiting: 'Sucht den Absender…',
    connecting: 'Verbindet…',
    offered: 'Wird dir angeboten',
    transferring: 'Wird empfangen',
    reconnecting: 'Verbindet neu…',
    done: 'Empfangen',
    failed: 'Nicht empfangen',
  },
  verified: 'Vollständig angekommen.',
  sent: 'Gesendet',
  noReceipt: 'Ein offenes Thema gibt keine Bestätigung. Frag nach, ob es angekommen ist.',
  youCancelled: 'Du hast diese Übertragung abgebrochen.',
  youDeclined: 'Du hast dieses Angebot abgelehnt.',
  youRefused: 'Du hast diesen Empfänger abgewiesen.',

  details: 'Details',
  peerKey: 'Peer-Schlüssel',
  network: 'Netz',
  fileHash: 'Datei-Hash (BLAKE3)',

  leftovers: 'Noch auf diesem Gerät',
  spareCopy:
    'Eine Reservekopie, falls das Speichern nicht geklappt hat. Sie belegt Platz, bis sie abläuft; verwirf sie, sobald du alles hast.',
  unsavedCopy: 'Das hast du früher empfangen, aber noch nicht gespeichert.',
  discardUnsaved: 'Du hast das noch nicht gespeichert. Endgültig verwerfen?',
  partialCopy: 'Das kam nur zum Teil an.',
  discard: 'Verwerfen',

  requestTitle: 'Du forderst Dateien an',
  noteLabel: 'Notiz für alle, die den Link öffnen (optional)',
  noteHint: 'Bitte schick mir die Fotos vom Samstag',
  requestHint:
    'Alle mit diesem Link können dir Dateien anbieten, und du entscheidest jedes Mal. Sie sehen nichts voneinander.',
  requestComeBack:
    'Dateien kommen nur an, solange diese Seite offen ist. Der Link gilt, bis du ihn schließt.',
  closeRequest: 'Link schließen',
  closeForGood: 'Endgültig schließen',
  askedTitle: 'Jemand bittet dich um Dateien',
  theirNote: 'Notiz dazu',
  askedHint:
    'Was du wählst, geht Ende-zu-Ende-verschlüsselt nur an die Person, von der dieser Link stammt. Lass die Seite offen, bis es angekommen ist.',
  askerAway:
    'Die Person hat ihre Seite gerade nicht offen. Wähle deine Dateien und lass diese Seite offen: Sie gehen von selbst los, sobald sie zurück ist.',
  somethingElse: 'Etwas anderes senden oder empfangen',

  sendBack: 'Dateien dorthin senden',
  awaitingThem: 'Warten auf die Gegenseite',
  contactAway:
    'Die andere Seite ist gerade nicht offen. Es geht von selbst weiter, sobald sie wieder vorn ist. Wurde sie geschlossen oder neu geladen, schick einen neuen Link.',
  takeNoMore: 'Nichts mehr von dort annehmen',
  conversationOver: 'Um einander mehr zu senden, braucht ihr einen neuen Link.',
  from: (name) => `Von ${name}`,
  to: (name) => `An ${name}`,
  fromRequest: 'Von jemandem mit deinem Link',
  fromOtherSide: 'Von der Gegenseite',
  toAsker: 'An die Person, die gefragt hat',
  toOtherSide: 'Von dir',

  rememberDevice: 'Gerät merken',
  rememberHint: 'Wenn ihr das beide tut, braucht ihr nächstes Mal keinen Link.',
  wantsToRemember: 'Die Gegenseite möchte sich dieses Gerät merken.',
  awaitingAgreement: 'Jetzt muss die Gegenseite denselben Knopf antippen.',
  remembered: (name) => `Gemerkt als „${name}“.`,
  pairingCode:
    'Diese Wörter dienen dazu, sich ein Gerät zu merken. Mach unten weiter, wenn du das erwartet hast.',
  browserOn: (browser, system) => `${browser} auf ${system}`,
  devices: 'Deine Geräte',
  devicesHint:
    'Tippe ein Gerät an oder lege Dateien darauf ab. Sie erreichen dich, solange diese Seite offen ist.',
  present: 'Da',
  absent: 'Nicht da',
  sendTo: (name) => `Dateien an ${name} senden`,
  orSendTo: 'Oder senden an',
  deviceAway:
    'Das Gerät ist gerade nicht da. Öffne dort Hyperferry und lass diese Seite offen: Es geht von selbst weiter.',
  deviceOptions: (name) => `Optionen für ${name}`,
  deviceName: 'Name',
  acceptUnasked: 'Dateien von dort ohne Nachfrage annehmen',
  forgetDevice: 'Gerät vergessen',
  forgetForGood: 'Ja, vergessen',
  forgottenBy: (name) =>
    `„${name}“ hat dieses Gerät vergessen und steht deshalb auch hier nicht mehr.`,

  path: 'Weg',
  paths: {
    relay: 'Über das Gateway',
    direct: 'Direkt zwischen den beiden Geräten',
    keeper: 'Aus der Kopie auf dem Server',
  },
  allowDirect: 'Direkt zum anderen Gerät, wenn das schneller ist',
  directShows: 'Die Gegenseite erfährt dann die Netzwerkadresse dieses Geräts.',

  back: 'Senden und empfangen',
  lookupTitle: 'Ein Thema nachschlagen',
  lookupIntro: 'Sieh nach, wer ein Thema in der HyperDHT angekündigt hat.',
  resolvedTopic: 'Thema (hex)',
  withData: 'Daten jedes Peers lesen',
  lookUp: 'Suchen',
  searching: 'Sucht…',
  peersFound: (n) => `${count(n, 'Peer', 'Peers')} gefunden`,
  noPeers: 'Niemand hat dieses Thema angekündigt.',
  saveNdjson: 'Als NDJSON speichern',
  publicKey: 'Öffentlicher Schlüssel',
  relays: 'Relays',
  directOnly: 'Nur direkt',
  data: 'Daten',
  dataHex: 'Daten (hex)',
  notStored: 'Nicht gespeichert',
  dataError: 'Nicht lesbar:',
  announceTitle: 'Ein Thema ankündigen',
  announceIntro:
    'Es bleibt angekündigt, solange diese Seite offen ist. Daten werden in deinem Browser signiert.',
  announceTopic: 'Anzukündigendes Thema',
  announceData: 'Daten (optional, bis 1.000 Bytes)',
  announceSeed: 'Seed (optional, ergibt immer denselben Schlüssel)',
  announce: 'Ankündigen',
  announcing: 'Wird angekündigt…',
  announced: 'Angekündigt',
  notAnnounced: 'Nicht angekündigt',
}
