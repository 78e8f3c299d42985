import type { First } from '../en/first.ts'
import { counter } from '../plural.ts'

const count = counter('es')

export const first: First = {
  headline: 'Pásale un archivo.',
  tagline: 'Con un enlace o cuatro palabras. Cualquier tamaño, cifrado de extremo a extremo.',
  footer: 'Sin cuenta y sin subir nada. Los archivos cruzan mientras ambos lados siguen abiertos.',
  forScripts: 'Para scripts y terminales',

  send: 'Enviar',
  sendMore: 'Enviar algo',
  chooseFiles: 'Elegir archivos',
  chooseFolder: 'Carpeta',
  writeText: 'Texto',
  textToSend: 'Texto para enviar',
  shareText: 'Compartir texto',
  dropHint: 'o suéltalos o pégalos en cualquier parte',
  dropNow: 'Suelta para compartir',
  reselect: 'Para seguir compartiendo con el mismo enlace, vuelve a elegir esto:',

  options: 'Opciones',

  openMode: 'Enviar en abierto, legible por cualquiera',
  openReceive: 'Recibir un envío en abierto',
  openOfferWarning: 'Cualquiera que vea el tema puede leer este archivo o haberlo enviado.',
  openOneFile: 'Un tema abierto lleva un solo archivo. Elige uno solo o compártelo en privado.',
  topicHint: 'Texto o 64 dígitos hex.',

  footerWithCopies:
    'Sin cuenta. Los archivos cruzan mientras ambos tenéis la página abierta, o dejas una copia cifrada.',

  receive: 'Recibir',
  receiveLabel: '¿Tienes un código o un enlace?',
  receiveHint: 'Código o enlace',
  completions: 'Palabras que coinciden',
  scan: 'Escanear un código QR',
  didYouMean: (typed, word) =>
    `«${typed}» no está en la lista de palabras. ¿Querías decir «${word}»?`,
  useWord: (word) => `Usar «${word}»`,

  files: (n) => count(n, 'archivo', 'archivos'),
  photos: (n) => count(n, 'foto', 'fotos'),
  videos: (n) => count(n, 'vídeo', 'vídeos'),
  andMore: (name, n) => `${name} y ${n} más`,
  text: 'Texto',
  unknownSize: 'Tamaño desconocido',

  gateway: 'Pasarela',

  connection: 'Conexión',
  connecting: 'Conectando…',
  offline: 'Sin conexión',
  networks: { local: 'Red local', private: 'Red privada', public: 'Red pública' },
  networkReach: {
    local: 'Los envíos solo llegan a quien usa esta pasarela.',
    private: 'Los envíos llegan a las pasarelas y terminales de una red privada.',
    public: 'Los envíos llegan a todas las pasarelas y terminales de la HyperDHT pública.',
  },
  checks: { gateway: 'Pasarela', socket: 'WebSocket', dht: 'Red de pares (DHT)' },
  verdicts: { passed: 'Funciona', failed: 'No funciona', unknown: 'Aún sin datos' },
  checkAgain: 'Comprobar de nuevo',
  token: 'Token de acceso',
  tokenGoesTo: 'El token se enviará a',
  unlock: 'Entrar',
  tokenRefused: 'La pasarela ha rechazado ese token de acceso. Compruébalo con quien la gestiona.',
  updateReady: 'Hay una versión nueva.',
  update: 'Actualizar ahora',
  updateWaits: 'La actualización espera a que terminen todos los envíos, en todas las pestañas.',
  pageIncomplete: 'No se pudo cargar parte de la página. Revisa tu conexión y vuelve a cargarla.',
  badConfig:
    'No se puede leer el config.json de este sitio, así que la página quizá no se conecte. Quien lo administra debe corregir ese archivo.',

  askForFiles: 'Pedir archivos',
  unsent: 'Esto no se envió antes de cerrarse la página. Elígelo de nuevo:',

  lookup: 'Búsqueda',

  errors: {
    'bad-invite':
      'Eso no es un enlace ni un código de cuatro palabras. Compruébalo con el remitente.',
    'unknown-word': 'Una de las palabras no está en la lista. Revisa cómo se escribe.',
    'nothing-to-send': 'No hay nada que enviar. Elige al menos un archivo.',
    'source-unreadable': 'No se pudo leer un archivo. Comprueba que existe y que se puede leer.',
    'no-storage':
      'Este navegador no deja que la página guarde nada. Permite los datos del sitio o usa otro navegador.',
    'connection-lost': 'Se perdió la conexión. Revisa tu red.',
    'gateway-unreachable':
      'No se puede llegar a la pasarela, el servidor que conecta esta página. Revisa tu conexión.',
    'websocket-blocked':
      'La pasarela responde, pero su WebSocket está bloqueado. Prueba otra red o pide a quien la gestiona que su proxy deje pasar la cabecera Upgrade.',
    'dht-unreachable':
      'La pasarela responde, pero no llega a la red de pares (DHT). Espera un momento o avisa a quien la gestiona.',
    'token-required': 'Esta pasarela requiere un token de acceso. Pídeselo a quien la gestiona.',
    'origin-refused': 'Esta pasarela no atiende a páginas de esta dirección. Usa su propia página.',
    'custodial-refused':
      'La pasarela rechazó la forma de conectar de esta página. Vuelve a cargarla.',
    'bad-frame': 'La pasarela no entendió a esta página. Vuelve a cargarla.',
    'gateway-draining': 'La pasarela se está reiniciando. La conexión volverá sola.',
    'limit-sockets': 'La pasarela está llena. Inténtalo dentro de un minuto.',
    'limit-address': 'Tu red tiene demasiadas conexiones con la pasarela. Cierra algunas pestañas.',
    'limit-handshake':
      'La pasarela dejó de esperar a que empezara esta conexión. Inténtalo de nuevo.',
  },
  steps: {
    answer:
      'No se pudo llegar al otro lado. Su envío figura, pero no responde: puede que su dispositivo esté en reposo o sin conexión. Pídele que lo revise.',
    path: 'El otro lado responde, pero las dos redes no dejan pasar la conexión y ningún repetidor pudo llevarla. Prueba con otra red en cualquiera de los dos lados.',
  },
}
