// The packages of a real application, recorded once through npm and laid out as static files.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { dist } from './packages.mjs'
import { folder, KEPT, output } from './processes.mjs'

const APPLICATION = {
  name: 'application',
  version: '1.0.0',
  dependencies: {
    '@aws-sdk/client-s3': '3.700.0', '@babel/core': '7.26.0', '@babel/preset-env': '7.26.0', '@types/node': '20.17.6',
    JSONStream: '1.3.5', esbuild: '0.24.0', eslint: '9.15.0', express: '4.21.2', glob: '10.4.5', jest: '29.7.0',
    lodash: '4.17.21', react: '18.3.1', 'react-dom': '18.3.1', sharp: '0.33.5', typescript: '5.6.3', webpack: '5.96.1',
  },
}
const FIELDS_WITH_NAMES = ['dependencies', 'devDependencies', 'optionalDependencies', 'peerDependencies', 'peerDependenciesMeta']

/** A suffix to every name makes the same application out of packages that no registry has seen. */
export const application = (suffix = '') => JSON.stringify(renamed(APPLICATION, suffix))

function renamed(manifest, suffix) {
  const alias = value => typeof value === 'string' ? value.replace(/^npm:@?[^@]+/, `$&${suffix}`) : value
  const copy = { ...manifest, name: manifest.name + suffix }
  for (const field of FIELDS_WITH_NAMES.filter(field => manifest[field])) {
    copy[field] = Object.fromEntries(Object.entries(manifest[field]).map(([name, value]) => [name + suffix, alias(value)]))
  }
  return copy
}

export const isDocument = ({ path }) => !path.endsWith('.tgz')

const filesBelow = root => readdirSync(root, { recursive: true, withFileTypes: true }).filter(item => item.isFile()).map(item => join(item.parentPath, item.name))

/** Every request of the install, as { path, file }, read from the cache that npm leaves. */
export async function record() {
  const project = join(KEPT, 'recording')
  const cache = join(project, 'cache')
  if (!existsSync(join(project, 'package-lock.json'))) {
    mkdirSync(project, { recursive: true })
    writeFileSync(join(project, 'package.json'), application())
    await output('npm', ['install', '--ignore-scripts', '--no-audit', '--cache', cache], { cwd: project })
  }
  return cached(cache)
}

/**
 * The documents that the recorded packages' latest versions need, and the install does not. Larder reads
 * some of them ahead by mistake, and a 404 would make that look cheaper than it is.
 */
export async function recordNeighbours(requests) {
  const [cache, complete] = ['cache', 'complete'].map(name => join(KEPT, 'neighbours', name))
  if (!existsSync(complete)) {
    const documents = requests.filter(isDocument)
    const names = new Set(documents.flatMap(({ file }) => {
      const { versions, 'dist-tags': tags } = JSON.parse(readFileSync(file))
      return Object.keys({ ...versions[tags.latest]?.dependencies, ...versions[tags.latest]?.optionalDependencies })
    }))
    documents.forEach(({ path }) => names.delete(path))
    // An alias is no package, so a failure is left for the count of 404s to show.
    for (const name of names) await output('npm', ['view', '--cache', cache, '--', name, 'name']).catch(() => {})
    writeFileSync(complete, '')
  }
  return cached(cache)
}

async function cached(npmCache) {
  const cache = join(npmCache, '_cacache')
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

/** A folder with NAME/index.json.gz and NAME/-/FILE.tgz, once for each suffix, whose links point at `base`. */
export function staticCopy(requests, base, suffixes = ['']) {
  const root = folder('static')
  const files = new Map(requests.map(({ path, file }) => [path, file]))
  const tarballPath = (name, version) => `${name}/-/${name.split('/').at(-1)}-${version}.tgz`
  for (const { path: original, file } of requests.filter(isDocument)) {
    const document = JSON.parse(readFileSync(file))
    for (const [copy, suffix] of suffixes.entries()) {
      const name = original + suffix
      const versions = Object.entries(document.versions).map(([version, manifest]) => {
        const path = tarballPath(name, version)
        const recorded = files.get(tarballPath(original, version))
        const digests = recorded && dist(addTarball(join(root, path), readFileSync(recorded), suffix && copy + 1))
        return [version, { ...renamed(manifest, suffix), dist: { ...manifest.dist, ...digests, tarball: `${base}/${path}` } }]
      })
      addDocument(root, name, JSON.stringify({ ...document, name, versions: Object.fromEntries(versions) }))
    }
  }
  return root
}

/** A time in the gzip header changes the digest and nothing else. */
function addTarball(target, bytes, time) {
  if (time) bytes.writeUInt32LE(time, 4)
  mkdirSync(dirname(target), { recursive: true })
  writeFileSync(target, bytes)
  return bytes
}

export function addDocument(root, name, json, level = 6) {
  mkdirSync(join(root, name), { recursive: true })
  writeFileSync(join(root, name, 'index.json.gz'), gzipSync(json, { level }))
}
