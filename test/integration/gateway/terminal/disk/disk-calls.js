// Preloaded into the command. Logs its calls that write, name and flush files to DISK_CALLS, each once it has
// returned. With FLUSH_FAULT, such as "file EIO", the first flush of that kind fails.
import { ChildProcess } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import process from 'node:process'

const real = { ...fs }
const out = fs.openSync(process.env.DISK_CALLS, 'a')
const log = (call, ...paths) => real.writeSync(out, `${JSON.stringify([call, ...paths])}\n`)
const pathOf = (fd) => real.readlinkSync(`/proc/self/fd/${fd}`)
let [faultyKind, faultCode] = (process.env.FLUSH_FAULT ?? '').split(' ')

function after(name, note) {
  fs[name] = (...args) => {
    const result = real[name](...args)
    note(...args)
    return result
  }
}
after('writeSync', (fd) => log('write', pathOf(fd)))
after('fsyncSync', (fd) => log('flush', pathOf(fd)))
for (const name of ['linkSync', 'renameSync']) {
  after(name, (from, to) => log('name', path.resolve(from), path.resolve(to)))
}

fs.fsync = (fd, done) => {
  const file = pathOf(fd)
  if (faultyKind === (real.fstatSync(fd).isDirectory() ? 'folder' : 'file')) {
    faultyKind = undefined
    return process.nextTick(done, Object.assign(new Error(faultCode), { code: faultCode }))
  }
  log('begin', file)
  real.fsync(fd, (error) => (log('flush', file), done(error)))
}

const { spawn } = ChildProcess.prototype
ChildProcess.prototype.spawn = function (options) {
  if (options.args[1] === '-f' && options.args[2] !== '/proc') {
    log('begin', '*')
    this.on('exit', () => log('flush', '*'))
  }
  return spawn.call(this, options)
}

const write = process.stderr.write.bind(process.stderr)
process.stderr.write = (text, ...rest) => {
  if (text.includes('done:')) log('done')
  return write(text, ...rest)
}
