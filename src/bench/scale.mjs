#!/usr/bin/env node
// How Larder behaves with large packages, many packages, cold caches and a 256 MB heap. Needs Linux and wrk.
// scale.mjs [--only REGEX], where the parts are growth, large, cold and start.
import assert from 'node:assert/strict'
import { randomBytes } from 'node:crypto'
import { parseArgs } from 'node:util'
import { gunzipSync } from 'node:zlib'
import { connect, settle } from './lib/database.mjs'
import { install, latencyDuring, medianOf, publishes, replay, throughput } from './lib/loads.mjs'
import { largeDocument, publication } from './lib/packages.mjs'
import { folder, peakResident, seconds, unusedPort } from './lib/processes.mjs'
import { addDocument, record, staticCopy } from './lib/recording.mjs'
import { address, call, larder, s3, slowUpstream } from './lib/registries.mjs'
import { figure, table, verdict } from './lib/report.mjs'

const MOST_VERSIONS = 37_328
const { values: options } = parseArgs({ options: { only: { type: 'string', default: '' } } })
const row = table('Measure', 'Result', 'Goal')
const milliseconds = time => figure(time * 1000, ' ms')

const VERSION_COLUMNS = 'hosted, manifest, sha512, sha1, size, published_at, stored_at'

function cloneVersions(database, name, count) {
  return database.query(`
    with target as (update package set hosted_versions = hosted_versions + $2 where name = $1 returning id)
    insert into package_version (package_id, version, ${VERSION_COLUMNS})
    select package_id, '0.' || n || '.0', ${VERSION_COLUMNS}
    from package_version v join target on target.id = v.package_id, generate_series(1, $2) n where version = '1.0.0'`, [name, count])
}

function clonePackages(database, name, first, last) {
  return database.query(`
    with source as (select id from package where name = $1),
    added as (
      insert into package (name, revision, seq, listed, hosted, hosted_versions, created_at, modified_at)
      select 'filler-' || n, 1, nextval('change_seq'), true, true, 1, now(), now() from generate_series($2::int, $3::int) n returning id),
    tags as (insert into dist_tag select id, 'latest', '1.0.0' from added),
    summaries as (
      insert into package_summary select added.id, version, manifest, published_at, 1, tags
      from added, package_summary where package_id = (select id from source))
    insert into package_version (package_id, version, ${VERSION_COLUMNS})
    select added.id, version, ${VERSION_COLUMNS} from added, package_version where package_id = (select id from source)`, [name, first, last])
}

async function growth() {
  const server = await larder()
  const database = await connect(server)
  await publishes(server, 'warm-up', 1000)
  await publishes(server, 'huge', 1)
  await cloneVersions(database, 'huge', 37_000)
  await settle(database, server)
  const costs = { small: 0, huge: 0 }
  for (let round = 0; round < 30; round++) {
    await publishes(server, `small-${round}`, 5)
    costs.small += await publishes(server, `small-${round}`, 10, 2) / 300
    costs.huge += await publishes(server, 'huge', 10, round + 2) / 300
  }
  const ratio = costs.huge / costs.small
  row('A publish into 37,000 versions, and into 10', verdict(`${milliseconds(costs.huge)} and ${milliseconds(costs.small)}`, ratio <= 2), 'at most twice')

  await publishes(server, 'model', 1)
  const rates = []
  for (const [first, last] of [[1, 1000], [1001, 100_000]]) {
    await clonePackages(database, 'model', first, last)
    await settle(database, server)
    const spread = Array.from({ length: 1000 }, (_, i) => `filler-${(i + 1) * last / 1000}`)
    rates.push(await medianOf(3, round => throughput(server, spread, 32, { warmUp: round ? 1 : 8, duration: 3 })))
  }
  row('Warm reads of 1,000 packages among 100,000, and among 1,000', verdict(`${figure(rates[1], '/s')} and ${figure(rates[0], '/s')}`, rates[1] >= rates[0] * 0.85), 'as fast, within 15%')
  await database.end()
  await server.process.stop()
}

async function large() {
  const [root, port] = [folder('upstream'), await unusedPort()]
  const sizes = { crowded: MOST_VERSIONS }
  for (let i = 0; i < 3; i++) Object.assign(sizes, { [`tenth-${i}`]: Math.round(MOST_VERSIONS / 10), [`whole-${i}`]: MOST_VERSIONS })
  for (const [name, count] of Object.entries(sizes)) addDocument(root, name, largeDocument(name, count, address(port)), 1)
  const server = await larder({ upstream: (await slowUpstream(root, port)).url })
  await publishes(server, 'small', 1)
  await throughput(server, 'small', 4, { warmUp: 1, duration: 1 })

  const crowd = Promise.all(Array.from({ length: 20 }, () => call(server, 'GET', 'crowded', { discard: true })))
  const { p99, worst, count } = await latencyDuring(server, 'small', crowd)
  const document = gunzipSync(await call(server, 'GET', 'crowded'))
  assert.equal(Object.keys(JSON.parse(document).versions).length, MOST_VERSIONS)
  row(`Small reads while 20 clients pull a cold ${figure(document.length / 2 ** 20, ' MB')} document of 37,328 versions`,
    verdict(`p99 ${figure(p99, ' ms')}, worst ${figure(worst, ' ms')}, in ${count} reads`, p99 < 100), 'p99 under 100 ms')

  const cold = kind => medianOf(3, i => seconds(() => call(server, 'GET', `${kind}-${i}`, { discard: true })))
  const [tenth, whole] = [await cold('tenth'), await cold('whole')]
  row('A cold document of 37,328 versions, and of a tenth of them', verdict(`${milliseconds(whole)} and ${milliseconds(tenth)}`, whole <= tenth * 12), 'about ten times')

  const payload = randomBytes(200 << 20)
  const bodies = [1, 2, 3].map(i => publication({ name: `heavy-${i}`, version: '1.0.0' }, payload))
  const uploads = seconds(() => Promise.all(bodies.map((body, i) => call(server, 'PUT', `heavy-${i + 1}`, { body }))))
  const pings = await latencyDuring(server, '-/ping', uploads)
  assert.ok(await call(server, 'GET', 'heavy-2/-/heavy-2-1.0.0.tgz', { discard: true }) > payload.length)
  row('Three 200 MB publishes at once', `${figure(await uploads, ' s')}; ping p99 ${figure(pings.p99, ' ms')}`, 'within a 256 MB heap')
  row('Peak resident memory over those', figure(peakResident(server.process.pid), ' MB'), '')
  await server.process.stop()
}

async function cold() {
  const [requests, port] = [await record(), await unusedPort()]
  const { url: upstream } = await slowUpstream(staticCopy(requests, address(port)), port)
  let server = await larder({ upstream })
  await replay(server, requests, 1)
  server = await server.again()
  const afterRestart = await install(server)
  row('`npm install` just after a restart, and again', `${figure(afterRestart, ' s')} and ${figure(await install(server), ' s')}`, '')
  await server.process.stop()

  server = await larder({ upstream, env: await s3() })
  await replay(server, requests, 1)
  server = await server.again({ without: 'cache' })
  row('`npm install` after a restart on S3, with an empty disk cache', figure(await install(server), ' s'), '')
  await server.process.stop()
}

async function start() {
  const [requests, port] = [await record(), await unusedPort()]
  let server = await larder({ upstream: (await slowUpstream(staticCopy(requests, address(port)), port)).url })
  row('First start', figure(server.startedIn, ' s'), '')
  await replay(server, requests, 1)
  const ready = await medianOf(5, async () => (server = await server.again()).startedIn)
  row('Ready on a data folder that holds the application', verdict(figure(ready, ' s'), ready <= 6), '6 s')
  for (const command of ['claim --list', 'token list admin', 'search express', 'top size', 'dependents debug']) {
    const time = await medianOf(7, () => seconds(() => server.command(command.split(' '))))
    row(`\`larder ${command}\``, verdict(figure(time, ' s'), time <= 0.5), '0.5 s')
  }
  await server.process.stop()
}

for (const part of [growth, large, cold, start]) if (new RegExp(options.only).test(part.name)) await part()
process.exit(0)
