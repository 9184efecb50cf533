# Exported by spacesync. A later export into this folder may replace or remove this file.
formatVersion: 1
kind: project-groups
name: Default Project Group
spec:
  Slug: default-project-group
