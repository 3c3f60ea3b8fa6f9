// The kinds of work that are measured. Each fails if any request does.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { publication } from './packages.mjs'
import { folder, output, seconds } from './processes.mjs'
import { application } from './recording.mjs'
import { call } from './registries.mjs'

const NPM_SOCKETS = 15

/** Seconds for `npm install` with no lockfile and an empty client cache. The files stay, as deleting them would slow what comes next. */
export function install({ url, token }, suffix = '') {
  const project = folder('install')
  writeFileSync(join(project, 'package.json'), application(suffix))
  writeFileSync(join(project, '.npmrc'), `registry=${url}/\n${url.slice('http:'.length)}/:_authToken=${token}\n`)
  const flags = ['--ignore-scripts', '--no-audit', '--no-fund', '--no-update-notifier', '--fetch-retries=0']
  return seconds(() => output('npm', ['install', ...flags], { cwd: project, env: { PATH: process.env.PATH, HOME: project } }))
}

/** Seconds for curl to make all of the install's requests, several times at once. */
export function replay({ url, token }, requests, clients) {
  const list = join(folder('replay'), 'requests')
  const links = requests.map(({ path }) => `${url}/${path.endsWith('.tgz') ? path : path.replace('/', '%2f')}`)
  writeFileSync(list, links.map(link => `url = "${link}"\noutput = /dev/null\n`).join(''))
  const flags = ['-sS', '--fail', '--fail-early', '--noproxy', '*', '--parallel', '--parallel-max', NPM_SOCKETS, '-H', 'Accept-Encoding: gzip', '-H', `Authorization: Bearer ${token}`, '-K', list]
  return seconds(() => Promise.all(Array.from({ length: clients }, () => output('curl', flags))))
}

function inTurn(paths) {
  const script = join(folder('wrk'), 'in-turn.lua')
  writeFileSync(script, `
local requests, turn = {}, 0
init = function() for i, path in ipairs({ ${paths.map(path => `"/${path}"`)} }) do requests[i] = wrk.format(nil, path) end end
request = function() turn = turn % #requests + 1; return requests[turn] end
`)
  return script
}

/** Requests a second for one path, or for a list of them in turn, after a warm-up. */
export async function throughput({ url, token }, paths, connections, { warmUp = 3, duration = 5 } = {}) {
  const target = Array.isArray(paths) ? ['-s', inTurn(paths), url] : [`${url}/${paths}`]
  const run = time => output('wrk', ['-t1', `-c${connections}`, `-d${time}s`, '--timeout', '30s', '-H', 'Accept-Encoding: gzip', '-H', `Authorization: Bearer ${token}`, ...target])
  await run(warmUp)
  const report = await run(duration)
  if (/Non-2xx|Socket errors/.test(report)) throw new Error(report)
  return Number(/Requests\/sec:\s+([\d.]+)/.exec(report)[1])
}

/** Seconds for publishes into one package, one after another. */
export function publishes(registry, name, count, major = 1) {
  const bodies = Array.from({ length: count }, (_, i) => publication({ name, version: `${major}.0.${i}` }))
  return seconds(async () => {
    for (const body of bodies) await call(registry, 'PUT', name.replace('/', '%2f'), { body })
  })
}

/** Asks for a path every 5 ms until some other work ends. It waits for no answer, or a long stall would count only once. */
export async function latencyDuring(registry, path, work) {
  let running = true
  const finished = work.finally(() => { running = false })
  finished.catch(() => {})
  const probes = []
  while (running) {
    probes.push(seconds(() => call(registry, 'GET', path)))
    await new Promise(resume => setTimeout(resume, 5))
  }
  await finished
  const samples = (await Promise.all(probes)).map(time => time * 1000).sort((a, b) => a - b)
  return { p99: samples[Math.floor((samples.length - 1) * 0.99)], worst: samples.at(-1), count: samples.length }
}

export const median = values => values.toSorted((a, b) => a - b)[values.length >> 1]

export async function medianOf(times, measure) {
  const values = []
  for (let i = 0; i < times; i++) values.push(await measure(i))
  return median(values)
}
