// Prints results as a Markdown table, a row as soon as it is known.
import { cpus, totalmem } from 'node:os'

export function table(...headings) {
  console.log(`${cpus().length} cores (${cpus()[0].model}), ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.version}\n`)
  const row = (...cells) => console.log(`| ${cells.join(' | ')} |`)
  row(...headings)
  console.log(`|${'---|'.repeat(headings.length)}`)
  return row
}

/** Three significant digits, and nothing for what was not measured. */
export const figure = (value, unit = '') => Number.isFinite(value) ? `${Number(value.toPrecision(3)).toLocaleString('en')}${unit}` : ''

export const verdict = (text, holds) => holds ? text : `${text} **missed**`
