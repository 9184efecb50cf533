# Exported by spacesync. A later export into this folder may replace or remove this file.
formatVersion: 1
kind: runbooks
name: Backup
spec:
  ConnectivityPolicy:
    AllowDeploymentsToNoTargets: true
    ExcludeUnhealthyTargets: false
    SkipMachineBehavior: None
    TargetRoles: []
  DefaultGuidedFailureMode: EnvironmentDefault
  EnvironmentScope: Specified
  Environments:
    - Production
  FailTargetDiscovery: false
  ForcePackageDownload: false
  MultiTenancyMode: Untenanted
  RunRetentionPolicy:
    QuantityToKeep: 100
    ShouldKeepForever: false
    Strategy: Count
    Unit: Items
  Slug: backup
