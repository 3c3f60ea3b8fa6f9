// Straight into a running Larder's embedded database, to seed more rows than could be published in good time.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { installed } from './processes.mjs'

export async function connect({ data }) {
  const { Client } = (await installed('pg@8.23.1')).require('pg')
  const read = file => readFileSync(join(data, 'postgres', file), 'utf8')
  const port = Number(read('data/postmaster.pid').split('\n')[3])
  const client = new Client({ host: '127.0.0.1', port, user: 'larder', database: 'postgres', password: read('password').trim() })
  await client.connect()
  return client.on('error', () => {})
}

/** Tells the server of the new rows, and waits until it has indexed them. */
export async function settle(database, server) {
  await database.query(`notify larder, 'benchmark package *'`)
  while ((await database.query('select from search_progress where seq < (select max(seq) from package)')).rowCount > 0) {
    if (!server.process.alive) throw new Error(`The server has stopped: ${server.process.output}`)
    await sleep(500)
  }
  // What autovacuum does by itself within minutes.
  await database.query('vacuum analyze')
}
