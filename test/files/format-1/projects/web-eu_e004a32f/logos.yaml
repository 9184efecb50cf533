# Exported by spacesync. A later export into this folder may replace or remove this file.
formatVersion: 1
kind: logos
spec:
  ContentType: image/png
  Image: iVBORw0KGgpzaG9w
