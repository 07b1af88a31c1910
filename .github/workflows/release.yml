# A tag vVERSION releases data/editions/VERSION.yml or, without that file, the default edition.
# The gh-pages branch keeps every version, so a release only ever adds to it.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: write
  pages: write
  id-token: write

concurrency:
  group: pages
  cancel-in-progress: false

jobs:
  release:
    runs-on: ubuntu-latest
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python -m pip install -r requirements.txt -e .
      - name: Add the version to the earlier ones
        run: |
          version="${GITHUB_REF_NAME#v}"
          site="$RUNNER_TEMP/site"
          edition="data/editions/$version.yml"
          [ -f "$edition" ] || edition=data/editions/published.yml
          if git show-ref --quiet refs/remotes/origin/gh-pages; then
            git worktree add -B gh-pages "$site" origin/gh-pages
          else
            git worktree add --detach "$site"
            git -C "$site" switch --orphan gh-pages
          fi
          taxas audit > /dev/null
          taxas release "$version" --site "$site" --edition "$edition"
          for manifest in "$site"/*/manifest.json; do taxas verify "$(dirname "$manifest")"; done
          git -C "$site" add --all
          git -C "$site" -c user.name="$GITHUB_ACTOR" -c user.email="$GITHUB_ACTOR@users.noreply.github.com" \
            commit --quiet --message "Release $version"
          git -C "$site" push origin gh-pages
      - uses: actions/upload-pages-artifact@v3
        with:
          path: ${{ runner.temp }}/site
      - id: deployment
        uses: actions/deploy-pages@v4
