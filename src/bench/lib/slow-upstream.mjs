// slow-upstream.mjs FOLDER PORT: serves a static copy on loopback, with 20 ms added to every answer. Prints each path that it lacks.
import { readFile } from 'node:fs/promises'
import { createServer } from 'node:http'
import { join, normalize } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'

const LATENCY_MS = 20
const [root, port] = process.argv.slice(2)

createServer({ keepAliveTimeout: 300_000 }, async (request, response) => {
  const path = normalize(decodeURIComponent(request.url.split('?')[0]))
  const isTarball = path.endsWith('.tgz')
  const [body] = await Promise.all([readFile(join(root, path, isTarball ? '' : 'index.json.gz')).catch(() => null), sleep(LATENCY_MS)])
  if (!body) {
    console.log(path)
    return response.writeHead(404, { 'content-type': 'application/json' }).end('{"error":"not found"}')
  }
  response.writeHead(200, { 'content-length': body.length, ...(!isTarball && { 'content-type': 'application/json', 'content-encoding': 'gzip' }) })
  response.end(body)
}).listen(Number(port), '127.0.0.1')
