# Exported by spacesync. A later export into this folder may replace or remove this file.
formatVersion: 1
kind: feeds
name: Octopus Server Releases (built-in)
role: OctopusProject
spec:
  FeedType: OctopusProject
  PackageAcquisitionLocationOptions:
    - ExecutionTarget
    - Server
  Slug: octopus-server-releases-built-in
