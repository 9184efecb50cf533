# Exported by spacesync. A later export into this folder may replace or remove this file.
formatVersion: 1
kind: channel-rules
name: Hotfix
spec:
  Rules:
    - ActionPackages:
        - DeploymentAction: Deploy
          PackageReference: null
      Tag: ^hotfix
      VersionRange: null
