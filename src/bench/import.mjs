#!/usr/bin/env node
// Imports made-up packages from a loopback source with 20 ms of latency, each size into a fresh server.
// Usage, after `mvn package`: node src/bench/import.mjs [VERSIONS...]    (default: 1000 10000)
// Memory is the server's live heap after a forced collection, sampled in a second, untimed import.
import { execFile, spawn } from 'node:child_process'
import crypto from 'node:crypto'
import { once } from 'node:events'
import fs from 'node:fs'
import http from 'node:http'
import os from 'node:os'
import path from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import zlib from 'node:zlib'

const run = promisify(execFile)
const JAR = fileURLToPath(new URL('../../target/larder.jar', import.meta.url))
const LATENCY_MS = 20
const VERSIONS_PER_PACKAGE = 10
const PASSWORD = crypto.randomUUID()

function tarEntry(name, content) {
  const header = Buffer.alloc(512)
  header.write(`package/${name}`)
  header.write('0000644', 100)
  header.write(content.length.toString(8).padStart(11, '0'), 124)
  header.write('        0', 148)
  header.write('ustar\u000000', 257)
  header.write(`${header.reduce((sum, byte) => sum + byte).toString(8).padStart(6, '0')}\0`, 148)
  return Buffer.concat([header, content, Buffer.alloc(-content.length & 511)])
}

/** About 10 KB that do not compress, so every tarball differs. */
function pack(manifest) {
  const files = [tarEntry('package.json', Buffer.from(JSON.stringify(manifest))), tarEntry('data.bin', crypto.randomBytes(10_000))]
  return zlib.gzipSync(Buffer.concat([...files, Buffer.alloc(1024)]), { level: 1 })
}

async function startSource() {
  const bodies = new Map()
  const server = http.createServer((request, response) => {
    const body = bodies.get(decodeURIComponent(request.url.split('?')[0]))
    setTimeout(() => response.writeHead(body ? 200 : 404).end(body), LATENCY_MS)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const url = `http://127.0.0.1:${server.address().port}`

  function fill(scope, count) {
    const names = {}
    for (let first = 0; first < count; first += VERSIONS_PER_PACKAGE) {
      const name = `@${scope}/p${first}`
      const document = { name, versions: {}, 'dist-tags': {} }
      for (let patch = 0; patch < Math.min(VERSIONS_PER_PACKAGE, count - first); patch++) {
        const version = `1.0.${patch}`
        const tarball = pack({ name, version })
        const link = `/${name}/-/p${first}-${version}.tgz`
        const integrity = `sha512-${crypto.createHash('sha512').update(tarball).digest('base64')}`
        bodies.set(link, tarball)
        document.versions[version] = { name, version, dist: { integrity, tarball: url + link } }
        document['dist-tags'].latest = version
      }
      bodies.set(`/${name}`, JSON.stringify(document))
      names[name] = 'read'
    }
    bodies.set(`/-/org/${scope}/package`, JSON.stringify(names))
  }
  return { url, fill, stop: () => server.close().closeAllConnections() }
}

async function startLarder() {
  const data = fs.mkdtempSync(path.join(os.tmpdir(), 'larder-bench-'))
  fs.chmodSync(data, 0o755)
  const child = spawn('java', ['-Xmx256m', '-jar', JAR, 'serve', '--port', '0', '--upstream', 'none', '--data', data], {
    cwd: data,
    env: { PATH: process.env.PATH, LARDER_ADMIN_PASSWORD: PASSWORD },
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  const exited = once(child, 'exit')
  process.once('exit', () => child.kill())
  let output = ''
  const url = await new Promise((resolve, reject) => {
    exited.then(() => reject(new Error('The server did not start.')))
    child.stdout.on('data', chunk => {
      const ready = /(http:\/\/127\.0\.0\.1:\d+)\D/.exec((output += chunk))
      if (ready) resolve(ready[1])
    })
  })
  const login = await fetch(`${url}/-/user/org.couchdb.user:admin`, { method: 'PUT', body: JSON.stringify({ name: 'admin', password: PASSWORD }) })
  const { token } = await login.json()

  async function stop() {
    child.kill()
    await exited
    fs.rmSync(data, { recursive: true, force: true })
  }
  return { url, token, pid: child.pid, stop }
}

async function importScope(larder, source, scope, count) {
  const env = { PATH: process.env.PATH, LARDER_URL: larder.url, LARDER_TOKEN: larder.token }
  const { stdout } = await run('java', ['-jar', JAR, 'import', '--from', source.url, `@${scope}/*`, '--json'], { env, timeout: 1_800_000 })
  if (JSON.parse(stdout).counts.imported !== count) throw new Error(`Not all were imported: ${stdout}`)
}

async function peakLiveHeap(pid, work) {
  let peak = 0
  let over = false
  const ended = work.finally(() => (over = true)).catch(() => {})
  do {
    const { stdout } = await run('jcmd', [String(pid), 'GC.class_histogram'], { maxBuffer: 1 << 26 })
    peak = Math.max(peak, Number(/^Total\s+\d+\s+(\d+)/m.exec(stdout)[1]))
    await Promise.race([ended, sleep(2000)])
  } while (!over)
  await work
  return peak
}

for (const count of process.argv.length > 2 ? process.argv.slice(2).map(Number) : [1000, 10_000]) {
  const source = await startSource()
  source.fill('timed', count)
  source.fill('sampled', count)
  const larder = await startLarder()
  try {
    const start = performance.now()
    await importScope(larder, source, 'timed', count)
    const seconds = (performance.now() - start) / 1000
    const heap = await peakLiveHeap(larder.pid, importScope(larder, source, 'sampled', count))
    console.log(`${count} versions: ${seconds.toFixed(1)} s, ${Math.round(count / seconds)} a second; live heap at most ${(heap / 2 ** 20).toFixed(0)} MB`)
  } finally {
    await larder.stop()
    source.stop()
  }
}
