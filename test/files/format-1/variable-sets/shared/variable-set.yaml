# Exported by spacesync. A later export into this folder may replace or remove this file.
formatVersion: 1
kind: variable-sets
name: Shared
spec:
  Templates:
    - Name: Currency
      DisplaySettings:
        Octopus.ControlType: SingleLineText
