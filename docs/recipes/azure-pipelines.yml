pool:
  vmImage: ubuntu-latest
steps:
  - checkout: self
    lfs: "true"
  - bash: cargo install --locked --git "$CONNLINT_REPOSITORY" connlint
  - bash: connlint scan --output "$BUILD_ARTIFACTSTAGINGDIRECTORY/connlint.sarif"
  - task: AdvancedSecurity-Publish@1
    condition: succeededOrFailed()
    inputs:
      SarifsInputDirectory: $(Build.ArtifactStagingDirectory)
