# Exported by spacesync. A later export into this folder may replace or remove this file.
formatVersion: 1
kind: variables
spec:
  Variables:
    - Name: Version
      Value: "1.10"
