#!/usr/bin/env node
// Times search and listing on a registry of many packages: node src/bench/discover.mjs [COUNT]
//
// The names are real, spread evenly over the npm package all-the-package-names. Descriptions, keywords, dependencies
// and downloads are made up from the words of those names, by a seeded generator. Rows go in by SQL, and the server
// then builds its index as it would after a restore. One request runs at a time.
import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { connect, settle } from './lib/database.mjs'
import { installed, seconds } from './lib/processes.mjs'
import { call, larder, member } from './lib/registries.mjs'
import { figure, table, verdict } from './lib/report.mjs'

const COUNT = Number(process.argv[2] ?? 100_000)
// Enough for the p95 to repeat from run to run, where that takes no more than a minute.
const SEARCHES = COUNT <= 100_000 ? 2000 : 400
assert.ok(Number.isInteger(COUNT) && COUNT >= 1000, 'Give the number of packages, at least 1000.')

// In milliseconds, for up to 100,000 packages.
const GOALS = COUNT <= 100_000 ? { search: 50, page: 200 } : {}
const UNCOMPRESSED = { headers: { 'accept-encoding': 'identity' } }

let state = 1
const random = () => (state = state * 48271 % 2147483647) / 2147483647
const anyOf = items => items[Math.floor(random() * items.length)]
const some = (count, make) => Array.from({ length: count }, make)
const wordsOf = name => name.toLowerCase().split(/[^a-z]+/).filter(word => word.length > 1)

function chooseNames(all) {
  const usable = all.filter(name => /^(@[a-z0-9][\w.-]*\/)?[a-z0-9][\w.-]*$/i.test(name))
  assert.ok(COUNT <= usable.length, `There are only ${usable.length} names.`)
  return some(COUNT, (_, i) => usable[Math.floor(i * usable.length / COUNT)])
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

/** Gives a function that tells how many milliseconds the server's present connections have spent on a CPU. */
async function databaseClock() {
  const { rows } = await database.query(`select pid from pg_stat_activity where application_name = 'larder'`)
  const spent = new Map()
  return () => {
    for (const { pid } of rows) {
      try {
        spent.set(pid, parseInt(readFileSync(`/proc/${pid}/schedstat`, 'utf8')) / 1e6)
      } catch {
        // The pool has closed it, so its last reading stands.
      }
    }
    return [...spent.values()].reduce((sum, time) => sum + time, 0)
  }
}

/** The time until each whole answer has arrived, and the database's CPU time for it. */
async function timed(caller, paths, check) {
  const clock = await databaseClock()
  const [times, cpu] = [[], []]
  for (const path of paths) {
    const before = clock()
    let body
    times.push(1000 * await seconds(async () => { body = await call(caller, 'GET', path, UNCOMPRESSED) }))
    cpu.push(clock() - before)
    check(JSON.parse(body))
  }
  return { times, cpu }
}

function report(label, { times, cpu }, goal) {
  const at = (values, share) => values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1]
  const spread = values => [0.5, 0.95, 1].map(share => figure(at(values, share))).join(' / ') + ' ms'
  row(`${label} (${times.length} requests)`, spread(times), cpu.some(Boolean) ? spread(cpu) : '',
    goal ? verdict(`p95 under ${goal} ms`, at(times, 0.95) < goal) : '')
}

async function searches(callers, names, word) {
  const route = text => `-/v1/search?text=${encodeURIComponent(text)}`
  const found = answer => assert.equal(answer.objects.length, Math.min(20, answer.total))
  // Words are drawn as often as names use them, so the common and costly ones are asked for most.
  const usual = [word, word, () => anyOf(names), () => `${word()} ${word()}`, () => word().slice(0, 4), () => `keywords:${word()}`]
  const mix = count => some(count, (_, i) => route(usual[i % usual.length]()))
  await timed(callers.admin, mix(400), found)
  for (const [who, caller] of Object.entries(callers)) report(`Search, ${who}`, await timed(caller, mix(SEARCHES), found), GOALS.search)
  report('Search for one letter', await timed(callers.admin, [...'aeinorst'].map(route), answer => assert.ok(answer.total > COUNT / 2)))
  report('Search by regular expression', await timed(callers.admin, some(20, () => route(`/^${word()}-.*s$/`)), found))
}

async function pages(callers, names) {
  const sorted = names.toSorted()
  const starts = some(20, (_, i) => Math.floor(i * Math.max(0, COUNT - 10_000) / 19))
  const full = answer => assert.equal(answer.rows.length, Math.min(10_000, answer.total_rows - answer.offset))
  const byKey = starts.map(start => `_all_docs?limit=10000&startkey=${encodeURIComponent(`"${sorted[start]}"`)}`)
  await timed(callers.admin, byKey, full)
  for (const [who, caller] of Object.entries(callers)) report(`_all_docs by startkey, ${who}`, await timed(caller, byKey, full), GOALS.page)
  const bySkip = starts.map(start => `_all_docs?limit=10000&skip=${start}`)
  for (const [who, caller] of Object.entries(callers)) report(`_all_docs by skip, ${who}`, await timed(caller, bySkip, full), GOALS.page)
}

async function everything({ url, token }) {
  let [bytes, lines] = [0, 0]
  const took = await seconds(async () => {
    for await (const chunk of (await fetch(`${url}/-/all`, { headers: { authorization: `Bearer ${token}` } })).body) {
      bytes += chunk.length
      for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) lines++
    }
  })
  assert.equal(lines, COUNT + 1, 'Each package has a line.')
  row(`/-/all, ${figure(bytes / 2 ** 20, ' MB')} from a 256 MB heap`, figure(took, ' s'), '', '')
}

const names = chooseNames((await installed('all-the-package-names@2.0.2578')).require('all-the-package-names'))
const vocabulary = names.flatMap(wordsOf)
const word = () => anyOf(vocabulary)
const server = await larder({ env: { JAVA_OPTS: '' } })
const database = await connect(server)
const row = table(`At ${figure(COUNT)} packages`, 'Time: p50 / p95 / max', 'Database CPU', 'Goal')
try {
  await seed(database, names, word)
  row('Building the index', figure(await seconds(() => settle(database, server)), ' s'), '', '')
  const callers = { admin: server, member: await member(server), anonymous: { url: server.url } }
  await searches(callers, names, word)
  await pages(callers, names)
  await everything(server)
} finally {
  await database.end()
  await server.process.stop()
}
