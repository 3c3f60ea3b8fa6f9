// Answers questions.json in the working folder with the semver inside the npm that runs this.
const fs = require("node:fs");
const fromNpm = require("node:module").createRequire(process.env.npm_execpath);
const semver = fromNpm("semver");

const { versions, ranges, tags } = JSON.parse(fs.readFileSync("questions.json", "utf8"));
const loose = { loose: true };
const parsed = versions.map((text) => semver.parse(text, loose));

function included(text, options) {
  if (semver.validRange(text, options) === null) return null;
  const range = new semver.Range(text, options);
  return parsed.map((version) => Number(range.test(version))).join("");
}

const answers = {
  release: fromNpm("semver/package.json").version,
  cleaned: parsed.map((version) => version && version.version),
  publishable: versions.map((text) => semver.clean(text) === text),
  order: parsed.map((a) => parsed.map((b) => (a && b ? a.compare(b) : 0))),
  included: ranges.map((text) => included(text, loose)),
  includedWithPrereleases: ranges.map((text) =>
    included(text, { ...loose, includePrerelease: true }),
  ),
  tagIsRange: tags.map((text) => semver.validRange(text) !== null),
};
fs.writeFileSync("answers.json", JSON.stringify(answers));
