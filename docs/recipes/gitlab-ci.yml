# GitLab reads a report only from a job that succeeds, so a second job fails the pipeline.
connlint:
  image: rust:latest
  script:
    - cargo install --locked --git "$CONNLINT_REPOSITORY" connlint
    - code=0; connlint scan --output connlint.sarif || code=$?
    - echo "$code" > connlint.exit
  artifacts:
    paths: [connlint.exit]
    reports:
      sarif: connlint.sarif

connlint-gate:
  needs: [connlint]
  script:
    - exit "$(cat connlint.exit)"
