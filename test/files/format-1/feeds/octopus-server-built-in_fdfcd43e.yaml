# Exported by spacesync. A later export into this folder may replace or remove this file.
formatVersion: 1
kind: feeds
name: Octopus Server (built-in)
role: BuiltIn
spec:
  FeedType: BuiltIn
  PackageAcquisitionLocationOptions:
    - ExecutionTarget
    - Server
  Slug: octopus-server-built-in
