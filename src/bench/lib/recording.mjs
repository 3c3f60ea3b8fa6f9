// The packages of a real application, recorded once through npm and laid out as static files.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { folder, KEPT, output } from './processes.mjs'

export const APPLICATION = JSON.stringify({
  name: 'application',
  version: '1.0.0',
  dependencies: {
    '@aws-sdk/client-s3': '3.700.0', '@babel/core': '7.26.0', '@babel/preset-env': '7.26.0', '@types/node': '20.17.6',
    JSONStream: '1.3.5', esbuild: '0.24.0', eslint: '9.15.0', express: '4.21.2', glob: '10.4.5', jest: '29.7.0',
    lodash: '4.17.21', react: '18.3.1', 'react-dom': '18.3.1', sharp: '0.33.5', typescript: '5.6.3', webpack: '5.96.1',
  },
})

const filesBelow = root => readdirSync(root, { recursive: true, withFileTypes: true }).filter(item => item.isFile()).map(item => join(item.parentPath, item.name))

/** Every request of the install, as { path, file }, read from the cache that npm leaves. */
export async function record() {
  const project = join(KEPT, 'recording')
  const cache = join(project, 'cache', '_cacache')
  if (!existsSync(join(project, 'package-lock.json'))) {
    mkdirSync(project, { recursive: true })
    writeFileSync(join(project, 'package.json'), APPLICATION)
    await output('npm', ['install', '--ignore-scripts', '--no-audit', '--cache', dirname(cache)], { cwd: project })
  }
  const registry = new URL((await output('npm', ['config', 'get', 'registry'])).trim()).pathname.replace(/\/?$/, '/')
  return filesBelow(join(cache, 'index-v5'))
    .map(index => JSON.parse(readFileSync(index, 'utf8').trim().split('\t').at(-1)))
    .filter(entry => entry.metadata?.url)
    .map(({ metadata, integrity }) => {
      const [algorithm, base64] = integrity.split('-')
      const hex = Buffer.from(base64, 'base64').toString('hex')
      const path = decodeURIComponent(new URL(metadata.url).pathname.replace(registry, ''))
      return { path, file: join(cache, 'content-v2', algorithm, hex.slice(0, 2), hex.slice(2, 4), hex.slice(4)) }
    })
    .sort((a, b) => a.path.localeCompare(b.path))
}

/** A folder with NAME/index.json.gz and NAME/-/FILE.tgz, whose links point at `base`. */
export function staticCopy(requests, base) {
  const root = folder('static')
  for (const { path, file } of requests) {
    if (path.endsWith('.tgz')) {
      cpSync(file, join(root, path))
      continue
    }
    const document = JSON.parse(readFileSync(file))
    for (const [version, { dist }] of Object.entries(document.versions)) dist.tarball = `${base}/${path}/-/${path.split('/').at(-1)}-${version}.tgz`
    addDocument(root, path, JSON.stringify(document))
  }
  return root
}

export function addDocument(root, name, json, level = 6) {
  mkdirSync(join(root, name), { recursive: true })
  writeFileSync(join(root, name, 'index.json.gz'), gzipSync(json, { level }))
}
