#!/usr/bin/env node
// Where a cold install's time goes: CPU by kind of thread, then the top of a JFR profile. Needs Linux and a JDK's jcmd and jfr.
import assert from 'node:assert/strict'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { install } from './lib/loads.mjs'
import { childrenOf, folder, output } from './lib/processes.mjs'
import { record } from './lib/recording.mjs'
import { governed, larder, upstreamForColdInstalls } from './lib/registries.mjs'
import { figure, table } from './lib/report.mjs'

const TICKS_PER_SECOND = 100
const TOP_METHODS = 5

// Linux cuts a thread's name to 15 characters.
const THREADS = {
  'CPU: scanning, storing and rendering documents': /^larder-(document|arrival)/,
  'CPU: HTTP, in and out': /^vert\.x-/,
  'CPU: checking and storing tarballs': /^larder-(transfer|sync)/,
  'CPU: look-ups': /^larder-lookup/,
  'CPU: the JIT compilers': /^C\d Compiler/,
  'CPU: the rest of Larder': /./,
}
const [POSTGRES, NPM, ELAPSED] = ['CPU: PostgreSQL', 'CPU: npm', 'Elapsed']

function times(task) {
  const [, name, rest] = /\((.*)\) (.*)/s.exec(readFileSync(`/proc/${task}/stat`, 'utf8'))
  const [user, system, childUser, childSystem] = rest.split(' ').slice(11, 15).map(ticks => ticks / TICKS_PER_SECOND)
  return { name, own: user + system, ofEndedChildren: childUser + childSystem }
}

const descendants = pid => childrenOf(pid).flatMap(child => [child, ...descendants(child)])

/** Gives a function that tells the seconds of CPU so far, by kind. A task that has ended keeps its last reading. */
function cpuClock(pid) {
  const tasks = new Map()
  const sample = () => {
    try {
      for (const thread of readdirSync(`/proc/${pid}/task`)) {
        const { name, own } = times(`${pid}/task/${thread}`)
        tasks.set(thread, [Object.keys(THREADS).find(kind => THREADS[kind].test(name)), own])
      }
      for (const child of descendants(pid)) tasks.set(child, [POSTGRES, times(child).own])
    } catch (error) {
      if (!['ENOENT', 'ESRCH'].includes(error.code)) throw error
    }
  }
  setInterval(sample, 2000)
  return () => {
    sample()
    const sums = { [NPM]: times('self').ofEndedChildren }
    for (const [kind, own] of tasks.values()) sums[kind] = (sums[kind] ?? 0) + own
    return sums
  }
}

async function costs(suffix) {
  const before = clock()
  const elapsed = await install(server, suffix)
  const spent = Object.entries(clock()).map(([kind, time]) => [kind, time - (before[kind] ?? 0)])
  return { [ELAPSED]: elapsed, ...Object.fromEntries(spent) }
}

/** The innermost method of each sample of running Java code. Native code, such as zlib, is not among them. */
async function sampledMethods(suffix) {
  const file = join(folder('jfr'), 'install.jfr')
  await output('jcmd', [server.process.pid, 'JFR.start', 'name=install', 'settings=none', '+jdk.ExecutionSample#enabled=true', '+jdk.ExecutionSample#period=2ms'])
  await install(server, suffix)
  await output('jcmd', [server.process.pid, 'JFR.stop', 'name=install', `filename=${file}`])
  const { events } = JSON.parse(await output('jfr', ['print', '--json', '--stack-depth', '1', '--events', 'jdk.ExecutionSample', file])).recording
  return events.flatMap(event => event.values.stackTrace?.frames ?? []).map(({ method }) => `${method.type.name.split('/').at(-1)}.${method.name}`)
}

const [first, second, third] = ['', '-copy0', '-copy1']
const upstream = await upstreamForColdInstalls(await record(), [first, second, third])
const server = await governed(await larder({ upstream: upstream.url }))
const clock = cpuClock(server.process.pid)

const installs = [await costs(first), await costs(second), await costs(second)]
const row = table('Seconds in one install', 'Cold, just started', 'Cold', 'Warm')
for (const kind of [ELAPSED, NPM, POSTGRES, ...Object.keys(THREADS)]) row(kind, ...installs.map(spent => (spent[kind] ?? 0).toFixed(1)))

const methods = await sampledMethods(third)
assert.ok(methods.length > 0, 'JFR took no samples.')
const counts = methods.reduce((tally, method) => tally.set(method, (tally.get(method) ?? 0) + 1), new Map())
console.log(`\nOf ${methods.length} samples in a cold install:`)
for (const [method, count] of [...counts].sort((a, b) => b[1] - a[1]).slice(0, TOP_METHODS)) console.log(`${figure(100 * count / methods.length, '%')} ${method}`)
await server.process.stop()
process.exit(0)
