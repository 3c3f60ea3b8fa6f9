#!/usr/bin/env node
// Larder beside nginx and Verdaccio. Needs Linux, nginx, wrk and curl.
// compare.mjs [--only REGEX] [--without-verdaccio]
import { parseArgs } from 'node:util'
import { install, medianOf, publishes, replay, throughput } from './lib/loads.mjs'
import { descendantsMemory, peakResident, unusedPort } from './lib/processes.mjs'
import { record, staticCopy } from './lib/recording.mjs'
import { address, larder, nginx, slowUpstream, verdaccio } from './lib/registries.mjs'
import { figure, table, verdict } from './lib/report.mjs'

const { values: options } = parseArgs({ options: { only: { type: 'string', default: '' }, 'without-verdaccio': { type: 'boolean' } } })
const requests = await record()
const [upstreamPort, nginxPort] = [await unusedPort(), await unusedPort()]
const upstream = await slowUpstream(staticCopy(requests, address(upstreamPort)), upstreamPort)
const servers = {
  nginx: await nginx(staticCopy(requests, address(nginxPort)), nginxPort),
  Verdaccio: options['without-verdaccio'] ? undefined : await verdaccio(upstream),
  Larder: await larder({ upstream }),
}
let databaseMemory = 0
setInterval(() => { databaseMemory = Math.max(databaseMemory, descendantsMemory(servers.Larder.process.pid)) }, 2000)

const seconds = { unit: ' s', speed: (ours, theirs) => theirs / ours }
const rate = { unit: '/s', speed: (ours, theirs) => ours / theirs }
// One of Verdaccio's replays takes a minute; the others' take a second, and so vary more.
const replays = (server, name) => medianOf(name === 'Verdaccio' ? 1 : 7, () => replay(server, requests, 8))
const WORK = [
  ['`npm install`, registry cold', seconds, 'Verdaccio', 2, install],
  ['`npm install`, registry warm', seconds, 'nginx', 0.85, install],
  ['The requests of 8 installs at once', seconds, 'nginx', 0.5, replays],
  ['Document of `express`, 32 connections', rate, 'nginx', 0.6, server => throughput(server, 'express', 32)],
  ['Its tarball, 32 connections', rate, 'nginx', 0.6, server => throughput(server, 'express/-/express-4.21.2.tgz', 32)],
  ['Document of `typescript`, 2 connections', rate, 'nginx', 0.6, server => throughput(server, 'typescript', 2)],
  ['1,000 publishes into one package', seconds, 'Verdaccio', 3, (server, name) => name === 'nginx' ? NaN : publishes(server, '@bench/many', 1000)],
]

console.log(`${requests.filter(({ path }) => !path.endsWith('.tgz')).length} documents and ${requests.filter(({ path }) => path.endsWith('.tgz')).length} tarballs`)
const row = table('Work', ...Object.keys(servers), "Larder's speed", 'Goal')
for (const [label, { unit, speed }, rival, goal, measure] of WORK.filter(([label]) => new RegExp(options.only).test(label))) {
  const results = {}
  for (const [name, server] of Object.entries(servers)) results[name] = server && await measure(server, name)
  const ratio = speed(results.Larder, results[rival])
  row(label, ...Object.values(results).map(value => figure(value, unit)), Number.isNaN(ratio) ? '' : verdict(`${figure(ratio)} × ${rival}`, ratio >= goal), goal)
}
const peaks = [servers.Verdaccio, servers.Larder].map(server => server && peakResident(server.process.pid))
row('Peak resident memory', '', figure(peaks[0], ' MB'), verdict(figure(peaks[1], ' MB'), peaks[1] <= 512), `PostgreSQL: ${figure(databaseMemory, ' MB')}`, '512 MB')
await servers.Larder.process.stop()
process.exit(0)
