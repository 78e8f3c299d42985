import type { Rest } from '../en/rest.ts'
import { counter } from '../plural.ts'

const count = counter('es')

export const rest: Rest = {
  addFiles: 'Añadir archivos',
  remove: (name) => `Quitar ${name}`,
  undoRemove: 'Volver a ponerlo',
  tooLateToChange: 'Alguien ya ha aceptado, así que los archivos quedan como estaban.',
  fileRefused:
    'Tu teléfono no deja que esta página lea un archivo. Elígelo otra vez y el envío seguirá:',
  notThatFile: 'Ese no es el mismo archivo. Si lo has cambiado, cancela y compártelo de nuevo:',
  chooseAgain: 'Elegir otra vez',
  shareAgain: 'Compartir de nuevo',

  several: 'Permitir varios destinatarios',
  forWhom: (n) =>
    n === null
      ? 'Este enlace es para cualquiera que lo tenga.'
      : n === 1
        ? 'Este enlace es para una persona.'
        : `Este enlace es para ${n} personas.`,
  downloadLimit: 'Límite de descargas',
  noLimit: 'Ninguno',
  requireApproval: 'Aprobar a cada destinatario',
  expiry: 'Caduca',
  never: 'Nunca',
  expiresAt: (time) => `Caduca el ${time}`,

  openTopic: 'Tema abierto',
  receiveCommand: 'Para recibirlo en una terminal',
  sendCommand: 'Para enviar aquí desde una terminal',

  link: 'Envíale este enlace',
  code: 'O dile estas palabras',
  typeAt: 'Se escriben en',
  comeBack:
    'Después de enviar el enlace, vuelve a esta página. Los archivos salen de aquí, y solo mientras esté abierta.',
  notifyMe: 'Activar avisos',
  qr: 'Código QR del enlace',
  copied: 'Copiado',
  copyFailed: 'Cópialo a mano',
  copyLink: 'Copiar enlace',
  copyCode: 'Copiar código',
  copyTopic: 'Copiar tema',
  copyCommand: 'Copiar comando',
  copyText: 'Copiar texto',
  copyKey: 'Copiar clave',
  shareSheet: 'Compartir…',
  onlyThisDevice:
    'Este enlace apunta a localhost y solo funciona en este dispositivo. Para otras personas, abre la página en una dirección a la que puedan llegar.',
  onlyThisNetwork: 'Este enlace apunta a una red privada y solo funciona para quien esté en ella.',
  earlier: {
    revived:
      'El enlace y el código son los mismos de antes. Quien los recibió entonces aún puede usarlos.',
    replaced:
      'El enlace y el código son nuevos, porque las reglas son menos estrictas que antes o los anteriores se agotaron.',
  },
  wrongTries: (n) => `Se ha probado un código incorrecto ${count(n, 'vez', 'veces')}.`,
  stopSharing: 'Dejar de compartir',
  stillOpen: 'El enlace y las palabras siguen valiendo, así que puede intentarlo otra vez.',
  earlierTries: (n) => `Intentos anteriores que recibieron datos y luego se interrumpieron: ${n}.`,
  receiver: (n) => `Destinatario ${n}`,
  approvePrompt: 'Aprueba solo si el destinatario ve la misma frase.',
  approvalWait: 'Dile esta frase al remitente para que sepa que eres tú.',
  weakPhrase:
    'El otro lado usa una versión anterior, así que una frase igual demuestra menos: alguien que tenga el enlace o el código podría estar en medio.',
  approve: 'Aprobar',
  letIn: 'Dejar entrar',
  replacing:
    'El primer destinatario se ha ido y el enlace se ha abierto otra vez, quizá en otro navegador. Si le dejas entrar, ocupará ese lugar.',
  refuse: 'Denegar',

  orLeave: 'O deja una copia, más abajo.',
  leaveTitle: '¿Tienes que irte?',
  leaveIntro: (size) =>
    `Deja una copia cifrada en el servidor y el mismo enlace funcionará cuando cierres esta página. El servidor no puede abrirla. Hasta ${size}.`,
  leaveHowLong: 'Guardarla durante',
  leaveHowMany: 'Para',
  people: (n) => count(n, 'persona', 'personas'),
  anyone: 'Cualquiera',
  keeperToken: 'Contraseña para dejar copias, de quien gestiona este sitio',
  leaveCopy: 'Dejar una copia',
  leaveTooLarge: 'Esto ocupa más. Quita algunos archivos o deja esta página abierta.',
  leaveNeedsNoApproval:
    'Solo puedes aprobar a un destinatario mientras estás aquí. Para dejar una copia, desactiva la aprobación en Opciones.',
  leaving: 'Dejando una copia',
  leavingHint:
    'Deja esta página abierta hasta que diga que puedes cerrarla. El enlace ya funciona.',
  keeperAway: 'El servidor que guarda las copias no responde. Cuando lo haga, esto seguirá solo.',
  stopLeaving: 'No dejar copia',
  safeToClose: 'Ya puedes cerrar esta página.',
  keptUntil: (time) => `La copia se guarda hasta el ${time}.`,
  collected: (n, all) =>
    n === 0 && all === 1
      ? 'Sin recoger.'
      : all === null
        ? `Recogida ${count(n, 'vez', 'veces')}.`
        : `Recogida por ${n} de ${all}.`,
  revoke: 'Revocar enlace',
  codeNeedsPage:
    'Las palabras solo funcionan mientras esta página está abierta. Para más tarde, envía el enlace.',
  copyNeedsLink: 'Si ha dejado una copia, pídele el enlace: las palabras no llevan a ella.',
  fromCopy: 'Esto viene de la copia que ha dejado el remitente.',
  leftParcels: 'Copias que has dejado',
  lastKnown: 'El servidor no responde, así que esto puede no estar al día.',
  leftStates: {
    unfinished: 'Sin terminar. Elige de nuevo los mismos archivos para seguir.',
    revoking: 'Revocando… El enlace funciona hasta que el servidor responda.',
    lost: 'El servidor ya no la tiene.',
    'share-taken': 'Recogida y después borrada.',
    'share-expired': 'Caducada y borrada.',
    'share-revoked': 'Revocada y borrada.',
    'share-removed': 'Retirada por quien gestiona el servidor.',
  },

  scanHint: 'Apunta la cámara al código de la pantalla del remitente.',
  noCamera: 'No se pudo usar la cámara. Permítela para esta página o escribe las cuatro palabras.',
  notOurCode: 'Ese código no es un enlace de Hyperferry.',
  incoming: 'Envío entrante',
  awaitingSender: 'Esperando al remitente',
  senderAway:
    'La página del remitente no está abierta ahora. Los teléfonos la duermen cuando hay otra aplicación delante. Pídele que vuelva a ella y deja abierta esta página: seguirá sola.',
  nobodyByCode:
    'Nadie comparte ahora con estas palabras. Revisa las dos primeras y pide al remitente que abra su página. Esta página sigue buscando; cancela para corregir las palabras.',
  exposed:
    'Este enlace se reescribió por el camino, así que un servidor ha visto la parte que debía ser secreta. Si los archivos son delicados, díselo al remitente.',
  offerChanged: 'El remitente ha cambiado los archivos. Esto es lo que ofrece ahora.',
  encrypted: 'Cifrado de extremo a extremo',
  accept: 'Aceptar',
  resume: 'Reanudar',
  decline: 'Rechazar',
  openAgain: 'Abrirlo otra vez',
  senderStopped: (kept, all) =>
    kept === 0
      ? 'El remitente dejó de compartir a medias y no se conservó nada. Pídele que comparta de nuevo.'
      : `El remitente dejó de compartir a medias. Archivos que llegaron enteros y se conservan: ${kept} de ${all}.`,
  saveTo: 'Guardar en…',
  everything: 'Todo',
  showMore: (n) => `Mostrar más (${count(n, 'restante', 'restantes')})`,
  contents: (name) => `Contenido de ${name}`,
  renamedFrom: 'Antes se llamaba',
  renamed: (n) => `${count(n, 'nombre cambiado', 'nombres cambiados')} para guardar sin riesgo.`,
  hidden: (n) =>
    `${count(n, 'elemento oculto', 'elementos ocultos')}, que un gestor de archivos puede no mostrar:`,
  executable: (n) => `${count(n, 'archivo puede', 'archivos pueden')} ejecutarse como programa:`,
  held: (size) => `Ya recibido: ${size}.`,
  sizeLimit: (size) => `Este navegador tiene sitio para ${size} como máximo.`,
  overLimit: (size) =>
    `Este navegador solo tiene sitio para ${size}. Desmarca algunos archivos, o abre el enlace en otro navegador o en un ordenador.`,
  savedTo: {
    file: 'Guardado como',
    directory: 'Guardado en la carpeta',
    downloads: 'Entregado a las descargas de tu navegador como',
  },
  checkDownloads: 'Si no está ahí, guárdalo otra vez antes de cerrar esta página.',
  noCopy:
    'Si no está ahí, pide al remitente que lo envíe de nuevo: era demasiado grande para guardarlo otra vez desde aquí.',
  saveAgain: 'Guardar otra vez',
  notSavedYet:
    'Aún no está guardado en tu dispositivo. Esta página conserva lo recibido una semana.',
  checkGallery: 'Mira en tu galería. Si falta algo, guárdalo otra vez desde aquí.',
  toGallery: 'Guardar en la galería',
  toGalleryPart: (from, to, all) =>
    `Guardar en la galería (${from === to ? from : `${from} a ${to}`} de ${all})`,
  galleryFailed: 'Tu teléfono no los aceptó para la galería. Descárgalos en su lugar.',
  download: 'Descargar',
  downloadZip: 'Descargar todo en un ZIP',
  saveOne: (name) => `Descargar ${name}`,
  viewOne: (name) => `Ver ${name}`,
  preview: 'Vista previa',
  previewCut: 'Solo se muestra el principio.',
  noPreview: 'Este navegador no puede mostrar este archivo. Descárgalo para abrirlo.',

  pictures: 'Fotos y vídeos',
  items: (n) => count(n, 'elemento', 'elementos'),
  amount: (done, total) => `${done} de ${total}`,
  timeLeft: (time) => `quedan ${time}`,
  progress: 'Progreso',
  cancel: 'Cancelar',
  stop: 'Detener',
  retry: 'Reintentar',
  dismiss: 'Cerrar',
  close: 'Cerrar',
  preparing: 'Creando el enlace…',
  awaitingConnection: 'Esperando la conexión…',
  keepOpen: 'Mantén esta página abierta.',
  checking: 'Comprobando lo recibido antes…',
  needsApproval: 'Esperando la aprobación',
  sending: {
    waiting: 'Esperando a un destinatario',
    connecting: 'Conectando…',
    offered: 'Esperando a que acepte',
    transferring: 'Enviando',
    reconnecting: 'Reconectando…',
    done: 'Entregado',
    failed: 'No entregado',
  },
  receiving: {
    waiting: 'Buscando al remitente…',
    connecting: 'Conectando…',
    offered: 'Te ofrecen esto',
    transferring: 'Recibiendo',
    reconnecting: 'Reconectando…',
    done: 'Recibido',
    failed: 'No recibido',
  },
  verified: 'Llegó completo.',
  sent: 'Enviado',
  noReceipt: 'Un tema abierto no da acuse de recibo. Pregunta si llegó.',
  youCancelled: 'Has cancelado esta transferencia.',
  youDeclined: 'Has rechazado esta oferta.',
  youRefused: 'Has denegado a este destinatario.',

  details: 'Detalles',
  peerKey: 'Clave del par',
  network: 'Red',
  fileHash: 'Hash del archivo (BLAKE3)',

  leftovers: 'Aún en este dispositivo',
  spareCopy:
    'Una copia de reserva, por si no se guardó bien. Ocupa espacio hasta que caduque; descártala cuando lo tengas todo.',
  unsavedCopy: 'Recibiste esto antes y aún no lo has guardado.',
  discardUnsaved: 'Aún no lo has guardado. ¿Descartarlo definitivamente?',
  partialCopy: 'Esto llegó solo en parte.',
  discard: 'Descartar',

  requestTitle: 'Estás pidiendo archivos',
  noteLabel: 'Nota para quien abra el enlace (opcional)',
  noteHint: 'Mándame las fotos del sábado, por favor',
  requestHint:
    'Cualquiera con este enlace puede ofrecerte archivos, y tú decides cada vez. No ven nada unos de otros.',
  requestComeBack:
    'Los archivos solo llegan con esta página abierta. El enlace vale hasta que lo cierres.',
  closeRequest: 'Cerrar el enlace',
  closeForGood: 'Cerrarlo para siempre',
  askedTitle: 'Alguien te pide archivos',
  theirNote: 'Su nota',
  askedHint:
    'Lo que elijas va solo a quien creó este enlace, cifrado de extremo a extremo. Mantén la página abierta hasta que llegue.',
  askerAway:
    'Quien los pidió no tiene ahora su página abierta. Elige tus archivos y deja esta página abierta: saldrán solos cuando vuelva.',
  somethingElse: 'Enviar o recibir otra cosa',

  sendBack: 'Enviarle archivos',
  awaitingThem: 'Esperando a la otra parte',
  contactAway:
    'Su página no está abierta ahora. Esto seguirá solo si vuelve a ella. Si la cerró o la recargó, envía un enlace nuevo.',
  takeNoMore: 'No aceptar nada más de su parte',
  conversationOver: 'Para enviaros algo más, usad un enlace nuevo.',
  from: (name) => `De ${name}`,
  to: (name) => `Para ${name}`,
  fromRequest: 'De alguien con tu enlace',
  fromOtherSide: 'De la otra parte',
  toAsker: 'Para quien lo pidió',
  toOtherSide: 'De tu parte',

  rememberDevice: 'Recordar su dispositivo',
  rememberHint: 'Si lo hacéis ambos, la próxima vez no hará falta enlace.',
  wantsToRemember: 'La otra parte quiere recordar este dispositivo.',
  awaitingAgreement: 'Ahora la otra parte debe pulsar el mismo botón.',
  remembered: (name) => `Recordado como «${name}».`,
  pairingCode:
    'Estas palabras sirven para recordar un dispositivo. Sigue abajo si es lo que esperabas.',
  browserOn: (browser, system) => `${browser} en ${system}`,
  devices: 'Tus dispositivos',
  devicesHint:
    'Toca un dispositivo o suelta archivos encima. Te encuentran mientras esta página esté abierta.',
  present: 'Aquí',
  absent: 'Ausente',
  sendTo: (name) => `Enviar archivos a ${name}`,
  orSendTo: 'O envíalo a',
  deviceAway:
    'Ese dispositivo no está ahora. Abre Hyperferry en él y deja esta página abierta: seguirá solo.',
  deviceOptions: (name) => `Opciones de ${name}`,
  deviceName: 'Nombre',
  acceptUnasked: 'Aceptar sus archivos sin preguntar',
  forgetDevice: 'Olvidar este dispositivo',
  forgetForGood: 'Sí, olvidarlo',
  forgottenBy: (name) => `«${name}» ha olvidado este dispositivo, así que tampoco aparece ya aquí.`,

  path: 'Ruta',
  paths: {
    relay: 'A través de la pasarela',
    direct: 'Directa entre los dos dispositivos',
    keeper: 'Desde la copia del servidor',
  },
  allowDirect: 'Ir directo al otro dispositivo si es más rápido',
  directShows: 'La otra parte conocerá entonces la dirección de red de este dispositivo.',

  back: 'Enviar y recibir',
  lookupTitle: 'Buscar un tema',
  lookupIntro: 'Mira quién ha anunciado un tema en la HyperDHT.',
  resolvedTopic: 'Tema (hex.)',
  withData: 'Leer los datos de cada par',
  lookUp: 'Buscar',
  searching: 'Buscando…',
  peersFound: (n) => count(n, 'par encontrado', 'pares encontrados'),
  noPeers: 'Nadie ha anunciado este tema.',
  saveNdjson: 'Guardar como NDJSON',
  publicKey: 'Clave pública',
  relays: 'Repetidores',
  directOnly: 'Solo directo',
  data: 'Datos',
  dataHex: 'Datos (hex.)',
  notStored: 'Sin almacenar',
  dataError: 'No se pudieron leer:',
  announceTitle: 'Anunciar un tema',
  announceIntro:
    'Sigue anunciado mientras esta página esté abierta. Los datos se firman en tu navegador.',
  announceTopic: 'Tema que anunciar',
  announceData: 'Datos (opcional, hasta 1000 bytes)',
  announceSeed: 'Semilla (opcional, da siempre la misma clave)',
  announce: 'Anunciar',
  announcing: 'Anunciando…',
  announced: 'Anunciado',
  notAnnounced: 'No anunciado',
}
