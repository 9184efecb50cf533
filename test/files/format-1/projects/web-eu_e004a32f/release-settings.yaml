# Exported by spacesync. A later export into this folder may replace or remove this file.
formatVersion: 1
kind: release-settings
spec:
  AutoCreateRelease: false
  FailTargetDiscovery: false
  ReleaseCreationStrategy:
    ChannelId: null
    ReleaseCreationPackage: null
  VersioningStrategy:
    Template: null
    DonorPackage:
      DeploymentAction: Deploy
      PackageReference: null
