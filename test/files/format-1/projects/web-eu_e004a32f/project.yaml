# Exported by spacesync. A later export into this folder may replace or remove this file.
formatVersion: 1
kind: projects
name: Web / EU
spec:
  Description: The shop
  AllowIgnoreChannelRules: false
  DefaultGuidedFailureMode: EnvironmentDefault
  DefaultToSkipIfAlreadyInstalled: false
  DiscreteChannelRelease: false
  ForcePackageDownload: false
  IncludedLibraryVariableSetIds:
    - Shared
    - $ref: script-modules
      name: Retry
  IsDisabled: false
  LifecycleId: Standard
  ProjectConnectivityPolicy:
    AllowDeploymentsToNoTargets: true
    ExcludeUnhealthyTargets: false
    SkipMachineBehavior: None
    TargetRoles: []
  ProjectGroupId: Default Project Group
  Slug: web-eu
  Templates:
    - Name: Host
      DisplaySettings:
        Octopus.ControlType: SingleLineText
  TenantedDeploymentMode: TenantedOrUntenanted
