// Makes the client's read calls and prints the gist of each answer.
const Registry = require('npm-registry')

const [registry, name] = process.argv.slice(2)
// Without stats and mirrors, the client would call the services that it has built in.
const npm = new Registry({ registry, stats: registry, mirrors: [], retries: 0, authorization: `Bearer ${process.env.LARDER_TOKEN}` })

const call = (endpoint, method, ...args) => new Promise((resolve, reject) => {
  npm[endpoint][method](...args, (error, answer) => error ? reject(error) : resolve(answer))
})
const first = answer => [answer].flat()[0]
const names = rows => rows.map(row => row.name)

async function main() {
  console.log(JSON.stringify({
    get: first(await call('packages', 'get', name)).version,
    details: first(await call('packages', 'details', name)).licenses,
    release: first(await call('packages', 'release', name, '1.0.0')).version,
    range: (await call('packages', 'range', name, '^1.0.0')).version,
    releases: Object.keys(await call('packages', 'releases', name)).sort(),
    depended: names(await call('packages', 'depended', name)),
    keyword: names(await call('packages', 'keyword', 'kiln')),
    starredBy: await call('packages', 'starred', name),
    starred: names(await call('users', 'starred', 'potter')),
    list: names(await call('users', 'list', 'potter')),
    totals: first(await call('downloads', 'totals', 'last-week', name)).downloads,
    days: first(await call('downloads', 'range', 'last-week', name)).downloads.length,
  }))
}
main()
