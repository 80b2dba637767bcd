# Save as .github/workflows/nightly.yml, in a repository with job.toml at its top.
# Set the repository variable EPICORRECT to what pip should install: git+https://HOST/PATH/epicorrect.git@COMMIT
name: Nightly ingest

on:
  schedule:
    - cron: "17 3 * * *"
  workflow_dispatch:

permissions:
  contents: write

concurrency: ingest # one run at a time, since each has its own copy of the store

jobs:
  ingest:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    env:
      EPICORRECT_CACHE_DIR: ${{ github.workspace }}/.cache
    steps:
      - uses: actions/checkout@v4
        with:
          ref: ${{ github.ref }} # the branch as it is now, after any run that this one waited for
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: pip install "$EPICORRECT"
        env:
          EPICORRECT: ${{ vars.EPICORRECT }}
      - uses: actions/cache@v4
        with:
          path: .cache
          key: downloads-${{ github.run_id }}
          restore-keys: downloads-
      - run: epicorrect ingest job.toml
      # The store is committed, since a cache may be evicted. One failed source must not cost the others their vintage.
      - if: ${{ !cancelled() }}
        run: |
          git config user.name "github-actions[bot]"
          git config user.email "github-actions[bot]@users.noreply.github.com"
          git add --all -- store ':!store/.work'
          git diff --cached --quiet || { git commit -m "Store new vintages" && git push; }
