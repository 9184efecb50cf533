# Exported by spacesync. A later export into this folder may replace or remove this file.
formatVersion: 1
kind: accounts
name: Cloud
spec:
  AccountType: UsernamePassword
  EnvironmentIds:
    - Production
  Password:
    $secret: true
  Slug: cloud
  TenantedDeploymentParticipation: Untenanted
  Username: deploy
