# Publishing the release v1.2.3 moves the tag v1, which users' workflows follow.
name: Release

on:
  release:
    types: [released]

permissions:
  contents: read

concurrency:
  group: release
  queue: max

jobs:
  check:
    name: Check the released commit
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - run: .ci/run

  tag:
    name: Move the major tag
    needs: check
    runs-on: ubuntu-latest
    timeout-minutes: 5
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 0
      - name: Move the tag, unless a newer version has it
        env:
          TAG: ${{ github.event.release.tag_name }}
        run: |
          version='^v[0-9]+\.[0-9]+\.[0-9]+$'
          if [[ ! "$TAG" =~ $version ]]; then
            echo "::error::Name the release's tag like v1.2.3."
            exit 1
          fi
          major="${TAG%%.*}"
          newest="$(git tag --list "$major.*" --sort=version:refname | grep -E "$version" | tail -n 1)"
          if [[ "$TAG" != "$newest" ]]; then
            echo "::notice::$major stays where it is, because $newest is newer than $TAG."
            exit 0
          fi
          git tag --force "$major" "$TAG^{commit}"
          git push --force origin "refs/tags/$major"
