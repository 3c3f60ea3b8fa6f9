// Made-up packages.
import { createHash } from 'node:crypto'
import { gzipSync } from 'node:zlib'

export const digest = (algorithm, bytes, encoding) => createHash(algorithm).update(bytes).digest(encoding)

function tarEntry(path, content) {
  const size = content.length.toString(8).padStart(11, '0')
  const header = Buffer.alloc(512)
  for (const [offset, text] of [[0, path], [100, '0000644'], [124, size], [136, '0'], [148, ' '.repeat(8)], [156, '0'], [257, 'ustar\x0000']]) {
    header.write(text, offset)
  }
  header.write(`${header.reduce((a, b) => a + b).toString(8).padStart(6, '0')}\0`, 148)
  return Buffer.concat([header, content], 512 + Math.ceil(content.length / 512) * 512)
}

export function tarball(manifest, payload = Buffer.alloc(0)) {
  const entries = [tarEntry('package/package.json', Buffer.from(JSON.stringify(manifest))), tarEntry('package/payload', payload)]
  return gzipSync(Buffer.concat([...entries, Buffer.alloc(1024)]), { level: payload.length ? 0 : 1 })
}

export const dist = (bytes, link) => ({ integrity: `sha512-${digest('sha512', bytes, 'base64')}`, shasum: digest('sha1', bytes, 'hex'), tarball: link })

/** The body of a publish, as bytes. */
export function publication(manifest, payload) {
  const { name, version } = manifest
  const bytes = tarball(manifest, payload)
  const file = `${name}-${version}.tgz`
  const [before, after] = JSON.stringify({
    name,
    'dist-tags': { latest: version },
    versions: { [version]: { ...manifest, dist: dist(bytes, `http://127.0.0.1/${name}/-/${file}`) } },
    _attachments: { [file]: { content_type: 'application/octet-stream', length: bytes.length, data: '<data>' } },
  }).split('<data>')
  return Buffer.concat([before, bytes.toString('base64'), after].map(part => Buffer.from(part, 'latin1')))
}

/** A document of about 2.7 KB a version, part repetitive and part random, as real ones are. */
export function largeDocument(name, count, base) {
  const versions = {}
  const time = {}
  for (let i = 0; i < count; i++) {
    const version = `1.${i}.0`
    const seed = `${name}${i}`
    const dependencies = Object.fromEntries(Array.from({ length: 62 }, (_, n) => [`@example/dependency-number-${n}`, `^1.${i >> 6}.${n}`]))
    versions[version] = { name, version, dependencies, gitHead: digest('sha1', seed, 'hex'), dist: dist(Buffer.from(seed), `${base}/${name}/-/${name}-${version}.tgz`) }
    time[version] = new Date(1.5e12 + i * 3.6e6).toISOString()
  }
  return JSON.stringify({ name, 'dist-tags': { latest: `1.${count - 1}.0` }, versions, time })
}
