const optional = {
  TEST_DATABASE_URL: 'the MySQL tests (for example mysql://root@127.0.0.1:3306)',
  TEST_DATASETS: 'the tests on the HP Labs role-mining data sets (a folder that holds americas_small)',
};

/** Says which tests will not run. In CI that is a failure. */
export default function announceSettings() {
  for (const [name, tests] of Object.entries(optional)) {
    if (process.env[name]) continue;
    const message = `${name} is not set: skipping ${tests}.`;
    if (process.env.CI) throw new Error(`${message} CI must run them.`);
    process.stderr.write(`\n${message}\n`);
  }
}
