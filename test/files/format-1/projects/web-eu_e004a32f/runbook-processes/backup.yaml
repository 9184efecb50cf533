# Exported by spacesync. A later export into this folder may replace or remove this file.
formatVersion: 1
kind: steps
name: Backup
spec:
  Steps:
    - Name: Dump
      Slug: dump
      Actions:
        - Name: Dump
          ActionType: Octopus.Script
          CanBeUsedForProjectVersioning: false
          Slug: dump
          Properties:
            Octopus.Action.RunOnServer: "true"
            Octopus.Action.Script.ScriptBody: echo Dump
            Octopus.Action.Script.ScriptSource: Inline
            Octopus.Action.Script.Syntax: Bash
            OctopusUseBundledTooling: "False"
