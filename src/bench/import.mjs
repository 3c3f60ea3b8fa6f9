#!/usr/bin/env node
// Imports made-up packages from a loopback source with 20 ms of latency, each size into a fresh server.
// Usage: node src/bench/import.mjs [VERSIONS...]    (default: 1000 10000)
// Memory is the server's live heap after a forced collection, sampled in a second, untimed import.
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import http from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'
import { dist, tarball } from './lib/packages.mjs'
import { output, seconds } from './lib/processes.mjs'
import { address, larder } from './lib/registries.mjs'
import { figure, table } from './lib/report.mjs'

const LATENCY_MS = 20
const VERSIONS_PER_PACKAGE = 10
const TARBALL_BYTES = 10_000

async function startSource() {
  const bodies = new Map()
  const server = http.createServer((request, response) => {
    const body = bodies.get(decodeURIComponent(request.url.split('?')[0]))
    setTimeout(() => response.writeHead(body ? 200 : 404).end(body), LATENCY_MS)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const url = address(server.address().port)

  function fill(scope, count) {
    const names = {}
    for (let first = 0; first < count; first += VERSIONS_PER_PACKAGE) {
      const name = `@${scope}/p${first}`
      const document = { name, versions: {}, 'dist-tags': {} }
      for (let patch = 0; patch < Math.min(VERSIONS_PER_PACKAGE, count - first); patch++) {
        const version = `1.0.${patch}`
        const bytes = tarball({ name, version }, randomBytes(TARBALL_BYTES))
        const link = `/${name}/-/p${first}-${version}.tgz`
        bodies.set(link, bytes)
        document.versions[version] = { name, version, dist: dist(bytes, url + link) }
        document['dist-tags'].latest = version
      }
      bodies.set(`/${name}`, JSON.stringify(document))
      names[name] = 'read'
    }
    bodies.set(`/-/org/${scope}/package`, JSON.stringify(names))
  }
  return { url, fill, stop: () => server.close().closeAllConnections() }
}

async function importScope(registry, source, scope, count) {
  const printed = await registry.command(['import', '--from', source.url, `@${scope}/*`])
  if (!printed.includes(`Done: ${count} imported.`)) throw new Error(`Not all were imported: ${printed.slice(-1500)}`)
}

async function peakLiveHeap(pid, work) {
  let peak = 0
  let over = false
  const ended = work.finally(() => (over = true)).catch(() => {})
  do {
    const histogram = await output('jcmd', [pid, 'GC.class_histogram'])
    peak = Math.max(peak, Number(/^Total\s+\d+\s+(\d+)/m.exec(histogram)[1]))
    await Promise.race([ended, sleep(2000)])
  } while (!over)
  await work
  return peak
}

const row = table('Versions', 'Time', 'A second', 'Live heap, at most')
for (const count of process.argv.length > 2 ? process.argv.slice(2).map(Number) : [1000, 10_000]) {
  const source = await startSource()
  source.fill('timed', count)
  source.fill('sampled', count)
  const registry = await larder()
  try {
    const took = await seconds(() => importScope(registry, source, 'timed', count))
    const heap = await peakLiveHeap(registry.process.pid, importScope(registry, source, 'sampled', count))
    row(count, figure(took, ' s'), figure(count / took), figure(heap / 2 ** 20, ' MB'))
  } finally {
    await registry.process.stop()
    source.stop()
  }
}
