#!/usr/bin/env node
// Times search and listing on a registry of many packages: node src/bench/discover.mjs [COUNT]
//
// The names are real, spread evenly over the npm package all-the-package-names. Descriptions, keywords, dependencies
// and downloads are made up from the words of those names, by a seeded generator. Rows go in by SQL, and the server
// then builds its index as it would after a restore. One request runs at a time.
import assert from 'node:assert/strict'
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import { createRequire } from 'node:module'
import net from 'node:net'
import os from 'node:os'
import path from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'

const ROOT = fileURLToPath(new URL('../..', import.meta.url))
const COUNT = Number(process.argv[2] ?? 100_000)
const SEARCHES = 400
const PASSWORD = 'only-for-this-benchmark'
assert.ok(Number.isInteger(COUNT) && COUNT >= 1000, 'Give the number of packages, at least 1000.')

let state = 1
const random = () => (state = state * 48271 % 2147483647) / 2147483647
const anyOf = items => items[Math.floor(random() * items.length)]
const some = (count, make) => Array.from({ length: count }, make)
const wordsOf = name => name.toLowerCase().split(/[^a-z]+/).filter(word => word.length > 1)

function install() {
  const folder = path.join(ROOT, 'target/bench-discover')
  fs.mkdirSync(folder, { recursive: true })
  execFileSync('npm', ['install', '--prefix', folder, '--ignore-scripts', '--no-audit', '--no-fund', '--no-package-lock',
    '--prefer-offline', '--silent', 'all-the-package-names@2.0.2578', 'pg@8.23.1'], { stdio: 'inherit' })
  return createRequire(path.join(folder, 'index.js'))
}

function chooseNames(all) {
  const usable = all.filter(name => /^(@[a-z0-9][\w.-]*\/)?[a-z0-9][\w.-]*$/i.test(name))
  assert.ok(COUNT <= usable.length, `There are only ${usable.length} names.`)
  return some(COUNT, (_, i) => usable[Math.floor(i * usable.length / COUNT)])
}

async function serve(data) {
  const probe = net.createServer().listen(0, '127.0.0.1')
  await once(probe, 'listening')
  const { port } = probe.address()
  await new Promise(closed => probe.close(closed))
  const inherited = Object.entries(process.env).filter(([key]) => !/^(LARDER_|JAVA_OPTS$)/.test(key))
  const child = spawn(path.join(ROOT, 'larder'), ['serve', '--upstream', 'none', '--port', port, '--data', data],
    { cwd: data, env: { ...Object.fromEntries(inherited), LARDER_ADMIN_PASSWORD: PASSWORD }, stdio: ['ignore', 'ignore', 'inherit'] })
  const url = `http://127.0.0.1:${port}`
  while (!await fetch(`${url}/-/ping`).then(answer => answer.ok, () => false)) {
    assert.equal(child.exitCode, null, 'The server did not start.')
    await sleep(200)
  }
  return { child, url }
}

async function connect(pg, data) {
  const read = file => fs.readFileSync(path.join(data, 'postgres', file), 'utf8')
  const port = Number(read('data/postmaster.pid').split('\n')[3])
  const client = new pg.Client({ host: '127.0.0.1', port, user: 'larder', database: 'postgres', password: read('password').trim() })
  await client.connect()
  return client
}

/** One package in ten is hosted and private, and one in five has been downloaded. */
async function seed(database, names, word) {
  const manifest = name => JSON.stringify({
    name,
    version: '1.0.0',
    description: [...wordsOf(name), ...some(6, word)].join(' '),
    keywords: some(Math.floor(random() * 6), word),
    author: `${word()} ${word()}`,
    license: 'MIT',
    maintainers: [{ name: word() }],
    dependencies: Object.fromEntries(some(Math.floor(random() * 6), () => [names[Math.floor(random() ** 4 * COUNT)], '^1.0.0'])),
  })
  // Packages arrive in no order of name, which makes paging by name cost what it really does.
  const shuffled = names.map(name => [random(), name]).sort(([a], [b]) => a - b).map(([, name]) => name)
  for (let start = 0; start < COUNT; start += 10_000) {
    const batch = shuffled.slice(start, start + 10_000)
    await database.query(`
      with given as (select * from unnest($1::text[], $2::text[]) with ordinality g (name, manifest, n)),
      added as (
        insert into package (name, scope, revision, seq, listed, hosted, shows_upstream, created_at, modified_at)
        select name, substring(name from '^@([^/]+)'), 1, nextval('change_seq'), true, n % 10 = 0, n % 10 <> 0, now(), now()
        from given returning id, name)
      insert into package_summary (package_id, version, manifest, published_at, version_count, tags)
      select id, '1.0.0', convert_to(manifest, 'UTF8'), now() - n % 3000 * interval '1 day', 1 + n % 30, '{"latest":"1.0.0"}'
      from added join given using (name)`, [batch, batch.map(manifest)])
  }
  await database.query('insert into download_month select id, 1 + id % 977 from package where id % 5 = 0')
  await database.query('analyze package, package_summary')
}

async function indexed(database, server) {
  const behind = 'select from search_progress where seq < (select max(seq) from package)'
  await database.query(`notify larder, 'benchmark package *'`)
  while ((await database.query(behind)).rowCount > 0) {
    assert.equal(server.child.exitCode, null, 'The server has stopped.')
    await sleep(500)
  }
}

async function seconds(work) {
  const start = performance.now()
  await work()
  return ((performance.now() - start) / 1000).toFixed(1)
}

/** Prints the spread of the times until each whole answer has arrived. */
async function measure(label, urls, headers, check) {
  const times = []
  for (const url of urls) {
    const start = performance.now()
    const answer = await fetch(url, { headers })
    const text = await answer.text()
    times.push(performance.now() - start)
    assert.equal(answer.status, 200, text)
    check(JSON.parse(text))
  }
  times.sort((a, b) => a - b)
  const at = share => times[Math.ceil(share * times.length) - 1].toFixed(1).padStart(7)
  if (label) console.log(`${label.padEnd(44)} p50 ${at(0.5)}  p95 ${at(0.95)}  max ${at(1)} ms  (${times.length} requests)`)
}

async function searches(url, callers, names, word) {
  const route = text => `${url}/-/v1/search?text=${encodeURIComponent(text)}`
  const found = answer => assert.ok(answer.total >= answer.objects.length)
  // Words are drawn as often as names use them, so the common and costly ones are asked for most.
  const usual = [word, word, () => anyOf(names), () => `${word()} ${word()}`, () => word().slice(0, 4), () => `keywords:${word()}`]
  const mix = count => some(count, (_, i) => route(usual[i % usual.length]()))
  await measure('', mix(SEARCHES), callers.admin, found)
  for (const [who, headers] of Object.entries(callers)) await measure(`search, ${who}`, mix(SEARCHES), headers, found)
  await measure('search for one letter', [...'aeinorst'].map(route), callers.admin, answer => assert.ok(answer.total > COUNT / 2))
  await measure('search by regular expression', some(20, () => route(`/^${word()}-.*s$/`)), callers.admin, found)
}

async function pages(url, callers, names) {
  const sorted = names.toSorted()
  const starts = some(20, (_, i) => Math.floor(i * Math.max(0, COUNT * 0.85 - 10_000) / 19))
  const full = answer => assert.equal(answer.rows.length, Math.min(10_000, answer.total_rows - answer.offset))
  const byKey = starts.map(start => `${url}/_all_docs?limit=10000&startkey=${encodeURIComponent(`"${sorted[start]}"`)}`)
  await measure('', byKey, callers.admin, full)
  for (const [who, headers] of Object.entries(callers)) await measure(`_all_docs by startkey, ${who}`, byKey, headers, full)
  await measure('_all_docs by skip', starts.map(start => `${url}/_all_docs?limit=10000&skip=${start}`), callers.admin, full)
}

async function everything(url, headers) {
  let [bytes, lines] = [0, 0]
  const took = await seconds(async () => {
    for await (const chunk of (await fetch(`${url}/-/all`, { headers })).body) {
      bytes += chunk.length
      for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) lines++
    }
  })
  assert.equal(lines, COUNT + 1, 'Each package has a line.')
  console.log(`/-/all: ${(bytes / 2 ** 20).toFixed(0)} MB in ${took} s, from a 256 MB heap`)
}

const require = install()
const names = chooseNames(require('all-the-package-names'))
const vocabulary = names.flatMap(wordsOf)
const word = () => anyOf(vocabulary)
const data = fs.mkdtempSync(path.join(os.tmpdir(), 'larder-bench-'))
fs.chmodSync(data, 0o711)
const server = await serve(data)
const stopped = once(server.child, 'exit')
let database
try {
  database = await connect(require('pg'), data)
  console.log(`${COUNT} packages; ${os.availableParallelism()} cores of ${os.cpus()[0].model}; load ${os.loadavg()[0].toFixed(1)}`)
  console.log(`seeded in ${await seconds(() => seed(database, names, word))} s`)
  console.log(`indexed ${await seconds(() => indexed(database, server))} s later`)
  // What autovacuum does by itself within minutes.
  await database.query('vacuum analyze')
  const login = await fetch(`${server.url}/-/user/org.couchdb.user:admin`,
    { method: 'PUT', headers: { 'content-type': 'application/json' }, body: JSON.stringify({ name: 'admin', password: PASSWORD }) })
  const callers = { admin: { authorization: `Bearer ${(await login.json()).token}` }, anonymous: {} }
  await searches(server.url, callers, names, word)
  await pages(server.url, callers, names)
  await everything(server.url, callers.admin)
} finally {
  await database?.end()
  server.child.kill()
  await stopped
  fs.rmSync(data, { recursive: true, force: true })
}
