name: connlint
description: Finds passwords and unsafe settings in Office, Power Query and SharePoint data connection files

inputs:
  paths:
    description: Files and folders to scan, one a line
    default: "."
  fail-on:
    description: The lowest severity that fails the step, or never. By default connlint.toml decides, else medium
    default: ""
  min-severity:
    description: The lowest severity to report. By default connlint.toml decides, else low
    default: ""
  baseline:
    description: A baseline file whose findings are accepted
    default: ""
  config:
    description: A configuration file to use instead of connlint.toml
    default: ""
  sarif:
    description: Where to write the SARIF report, under any name; empty for none
    default: connlint.sarif

runs:
  using: composite
  steps:
    - name: Install connlint
      shell: bash
      env:
        # Empty where the action is used from a local folder.
        ACTION_REPOSITORY: ${{ github.action_repository }}
      run: |
        bash "$GITHUB_ACTION_PATH/release/install" "$RUNNER_TEMP/connlint" \
          "${ACTION_REPOSITORY:+$GITHUB_SERVER_URL/$ACTION_REPOSITORY/releases/download}"
    - name: Scan
      shell: bash
      # Inputs reach the script only as variables, so none of them is ever run as code.
      env:
        INPUT_PATHS: ${{ inputs.paths }}
        INPUT_FAIL_ON: ${{ inputs.fail-on }}
        INPUT_MIN_SEVERITY: ${{ inputs.min-severity }}
        INPUT_BASELINE: ${{ inputs.baseline }}
        INPUT_CONFIG: ${{ inputs.config }}
        INPUT_SARIF: ${{ inputs.sarif }}
      run: |
        "$RUNNER_TEMP/connlint/bin/connlint" scan --files-from - \
          ${INPUT_FAIL_ON:+"--fail-on=$INPUT_FAIL_ON"} \
          ${INPUT_MIN_SEVERITY:+"--min-severity=$INPUT_MIN_SEVERITY"} \
          ${INPUT_BASELINE:+"--baseline=$INPUT_BASELINE"} \
          ${INPUT_CONFIG:+"--config=$INPUT_CONFIG"} \
          ${INPUT_SARIF:+"--sarif=$INPUT_SARIF"} \
          <<< "${INPUT_PATHS:-.}"
