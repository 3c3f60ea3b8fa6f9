// Scratch folders, ports and child processes. All are gone when the benchmark ends, however it ends.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { chmodSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'

export const PROJECT = new URL('../../../', import.meta.url).pathname

/** Kept between runs: the recorded packages and Verdaccio. */
export const KEPT = process.env.BENCH_CACHE ?? join(tmpdir(), 'larder-bench-cache')

const workspace = mkdtempSync(join(tmpdir(), 'larder-bench-'))
const living = new Set()
chmodSync(workspace, 0o755)
process.on('exit', () => {
  living.forEach(child => child.kill())
  rmSync(workspace, { recursive: true, force: true, maxRetries: 20, retryDelay: 200 })
})
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1))

export function folder(label) {
  const made = mkdtempSync(join(workspace, `${label}-`))
  chmodSync(made, 0o755)
  return made
}

export async function unusedPort() {
  const probe = createServer().listen(0, '127.0.0.1')
  await once(probe, 'listening')
  const { port } = probe.address()
  await once(probe.close(), 'close')
  return port
}

function launch(program, args, options) {
  const child = spawn(program, args.map(String), { stdio: ['ignore', 'pipe', 'pipe'], ...options })
  const running = { pid: child.pid, output: '', alive: true, child }
  for (const stream of [child.stdout, child.stderr]) stream.on('data', text => { running.output += text })
  living.add(child)
  running.ended = once(child, 'close').then(([code]) => code, error => { running.output += error.message })
  running.ended.then(() => { running.alive = false; living.delete(child) })
  return running
}

/** The output of a command that must succeed. */
export async function output(program, args, options) {
  const running = launch(program, args, options)
  if (await running.ended !== 0) throw new Error(`${program} failed: ${running.output.slice(-1500)}`)
  return running.output
}

/** Installs a package from npm, once. Some need their script to put a native program in place. */
export async function installed(spec, { scripts = false } = {}) {
  const prefix = join(KEPT, spec)
  if (!existsSync(join(prefix, 'node_modules', '.package-lock.json'))) {
    await output('npm', ['install', `--ignore-scripts=${!scripts}`, '--no-audit', '--no-package-lock', '--prefix', prefix, spec])
  }
  return { require: createRequire(join(prefix, 'index.js')), program: name => join(prefix, 'node_modules', '.bin', name) }
}

/** Starts a server and waits until its URL gives any answer. */
export async function daemon(program, args, url, options) {
  const running = launch(program, args, options)
  const answers = () => fetch(url).then(reply => reply.arrayBuffer()).then(() => true, () => false)
  const deadline = Date.now() + 600_000
  while (!await answers()) {
    if (!running.alive || Date.now() > deadline) throw new Error(`${program} did not start: ${running.output.slice(-1500)}`)
    await sleep(25)
  }
  running.stop = () => { running.child.kill(); return running.ended }
  return running
}

export async function seconds(work) {
  const start = performance.now()
  await work()
  return (performance.now() - start) / 1000
}

const megabytes = (file, field) => new RegExp(`^${field}:\\s+(\\d+)`, 'm').exec(readFileSync(file, 'utf8'))[1] / 1024

export const peakResident = pid => megabytes(`/proc/${pid}/status`, 'VmHWM')

/** Memory of all that a process has started, with shared pages counted once. */
export function descendantsMemory(pid) {
  let total = 0
  try {
    for (const child of childrenOf(pid)) total += megabytes(`/proc/${child}/smaps_rollup`, 'Pss') + descendantsMemory(child)
  } catch {
    // One ended while it was being read; the next sample will do.
  }
  return total
}

export function childrenOf(pid) {
  return readdirSync(`/proc/${pid}/task`)
    .flatMap(thread => readFileSync(`/proc/${pid}/task/${thread}/children`, 'utf8').split(' '))
    .filter(Boolean)
}
