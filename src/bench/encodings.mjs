#!/usr/bin/env node
// Would Brotli or zstd shorten the installs of clients that offer them? Needs Linux and zstd.
//
// A relay stands before a warm Larder and answers from memory, with documents in one encoding, compressed beforehand and hard.
// So the figures are the most that an encoding could gain, with none of its cost to the server.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { brotliCompressSync, constants, gunzipSync } from 'node:zlib'
import { median } from './lib/loads.mjs'
import { folder, installed, output, seconds, unusedPort } from './lib/processes.mjs'
import { application, record, staticCopy } from './lib/recording.mjs'
import { address, call, larder, slowUpstream } from './lib/registries.mjs'
import { figure, table } from './lib/report.mjs'

const ROUNDS = 5
const MEGABITS = [1000, 100]
const CLIENTS = [
  { spec: 'pnpm@12.26.0', program: 'pnpm', encoding: 'zstd' },
  { spec: 'bun@1.4.4', program: 'bun', encoding: 'br' },
]
const RECODE = {
  gzip: gzipped => gzipped,
  br: gzipped => brotliCompressSync(gunzipSync(gzipped), { params: { [constants.BROTLI_PARAM_QUALITY]: 9 } }),
  zstd: gzipped => execFileSync('zstd', ['-12', '-c'], { input: gunzipSync(gzipped), maxBuffer: 2 ** 28 }),
}

/** `link` says how to answer, and counts the bytes sent. */
async function relay(server, link) {
  const answers = new Map()
  const answer = ({ url, headers: { accept = '*/*', host } }, encoding) => {
    const key = `${encoding} ${accept} ${url}`
    if (!answers.has(key)) answers.set(key, call(server, 'GET', url.slice(1), { headers: { accept, host } }).then(RECODE[encoding]).catch(() => null))
    return answers.get(key)
  }
  let freeAt = 0
  const listening = createServer(async (request, response) => {
    const isTarball = request.url.endsWith('.tgz')
    const body = await answer(request, isTarball ? 'gzip' : link.encoding)
    if (!body) return response.writeHead(404).end('{}')
    assert.ok(isTarball || request.headers['accept-encoding'].includes(link.encoding), `The client does not offer ${link.encoding}.`)
    link.bytes += body.length
    freeAt = Math.max(freeAt, performance.now()) + body.length * 8 / link.megabits / 1000
    if (freeAt - performance.now() > 1) await sleep(freeAt - performance.now())
    response.writeHead(200, isTarball ? {} : { 'content-type': 'application/json', 'content-encoding': link.encoding }).end(body)
  }).listen(0, '127.0.0.1')
  await once(listening, 'listening')
  return address(listening.address().port)
}

function install(program, url) {
  const project = folder('install')
  writeFileSync(join(project, 'package.json'), application())
  writeFileSync(join(project, '.npmrc'), `registry=${url}/\n`)
  const quiet = { DO_NOT_TRACK: '1', pnpm_config_update_notifier: 'false', pnpm_config_minimum_release_age: '0' }
  const env = { PATH: process.env.PATH, HOME: project, XDG_RUNTIME_DIR: project, NPM_CONFIG_REGISTRY: `${url}/`, ...quiet }
  return seconds(() => output(program, ['install', '--ignore-scripts'], { cwd: project, env }))
}

const port = await unusedPort()
const server = await larder({ upstream: (await slowUpstream(staticCopy(await record(), address(port)), port)).url })
const link = {}
const url = await relay(server, link)
const row = table('Client', 'Link', 'With gzip', 'With the other', 'Gain')
for (const { spec, program, encoding: other } of CLIENTS) {
  const client = (await installed(spec, { scripts: true })).program(program)
  for (const megabits of MEGABITS) {
    const [times, sizes] = [{ gzip: [], [other]: [] }, {}]
    // The first round fills the caches, and does not count.
    for (let round = 0; round <= ROUNDS; round++) {
      for (const encoding of ['gzip', other]) {
        Object.assign(link, { encoding, megabits, bytes: 0 })
        const took = await install(client, url)
        if (round > 0) times[encoding].push(took)
        sizes[encoding] = link.bytes
      }
    }
    const cell = encoding => `${figure(median(times[encoding]), ' s')} for ${figure(sizes[encoding] / 2 ** 20, ' MB')}`
    row(spec, `${megabits} Mbit/s`, cell('gzip'), `${other}: ${cell(other)}`, figure(median(times.gzip) - median(times[other]), ' s'))
  }
}
await server.process.stop()
process.exit(0)
