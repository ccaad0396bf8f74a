name: connlint
on: [push, pull_request]
permissions:
  actions: read # The upload needs it in a private repository.
  contents: read
  security-events: write
jobs:
  scan:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with:
          lfs: true
          persist-credentials: false
      - uses: OWNER/connlint@COMMIT
      # Findings fail the step above, and are uploaded all the same.
      - if: ${{ !cancelled() && hashFiles('connlint.sarif') != '' }}
        uses: github/codeql-action/upload-sarif@v4
        with:
          sarif_file: connlint.sarif
