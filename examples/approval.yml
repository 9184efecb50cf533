# Plans, waits for a reviewer of the "production" environment, and applies that plan and no other.
# Octopus must trust two subjects: the branch's for the plan, and the environment's for the writes.
name: Promote to production

on:
  workflow_dispatch:

permissions:
  contents: read
  id-token: write

jobs:
  promote:
    uses: spacesync/spacesync/.github/workflows/sync.yml@v1
    with:
      environment: production
      mode: clone-projects
      projects: Web
      overwrite: steps, runbooks, channels
      source-url: https://test.example.com
      source-space: Default
      source-service-account-id: ${{ vars.SOURCE_SERVICE_ACCOUNT_ID }}
      destination-url: https://production.example.com
      destination-service-account-id: ${{ vars.DESTINATION_SERVICE_ACCOUNT_ID }}
      name-map: |
        environments: {Test: Staging}
