// Follows the feed from a position, causes a change once it has caught up, and prints what it saw.
const ChangesStream = require('changes-stream')

const [db, since] = process.argv.slice(2)
const seen = []
const changes = new ChangesStream({ db, since, include_docs: true, heartbeat: 100 })

changes.on('data', async ({ id, doc }) => {
  seen.push([id, Object.keys(doc['dist-tags']).sort().join()])
  if (seen.length === 2) {
    // Long enough for some heartbeats to pass first.
    await new Promise(resolve => setTimeout(resolve, 300))
    await fetch(`${db}-/package/${id}/dist-tags/fresh`, {
      method: 'PUT',
      headers: { authorization: `Bearer ${process.env.LARDER_TOKEN}`, 'content-type': 'application/json' },
      body: '"1.0.0"',
    })
  } else if (seen.length === 3) {
    console.log(JSON.stringify(seen))
    process.exit(0)
  }
})
setTimeout(() => process.exit(1), 30_000)
