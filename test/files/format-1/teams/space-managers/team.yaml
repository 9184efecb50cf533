# Exported by spacesync. A later export into this folder may replace or remove this file.
formatVersion: 1
kind: teams
name: Space Managers
role: spacemanagers
spec:
  Slug: space-managers
